"""The memory and disk that a job takes."""

import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.service.common import Figure, city, post, solve_seconds, warm_service


def footprint(folder: Path) -> Iterator[Figure]:
    """One job on a fresh service with one solver. Linux records each process's peak."""
    for ues in (1000, 100_000):
        body = city(ues)
        with warm_service(folder / str(ues), workers=1, log_level="debug") as service:
            [reader] = [child for child in service.children() if not _has_solver(child.pid)]
            answer = post(service.http, body)
            solve_seconds(answer)
            # Both are sent as they are stored, gzipped.
            path = answer.json()["links"]["self"]
            stored = sum(
                service.http.get(f"{path}/{name}").num_bytes_downloaded for name in ("snapshot", "scheme")
            )
            solver_pid = service.await_event("Job started")["pid"]
            peaks = {"service": service.process.pid, "reader": reader.pid, "solver": solver_pid}
            memory = ", ".join(f"{name} {_peak_mb(pid):.0f} MB" for name, pid in peaks.items())
        yield Figure(
            None,
            f"{ues:,} UEs: body {len(body) / 2**20:.2f} MB, stored {stored / 2**20:.2f} MB; peaks: {memory}",
        )


def _has_solver(pid: int) -> bool:
    return "llvmlite" in Path(f"/proc/{pid}/maps").read_text()


def _peak_mb(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024
