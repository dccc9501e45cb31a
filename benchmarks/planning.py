"""What a plan costs outside the solver, against `json.loads`, and the peak memory of `asra plan`.

python -m benchmarks.planning [--ues 20 100000] [--memory-ues 1000000]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import utmax
from asra.planning import plan, write_scheme
from asra.simulation.city import generate_city
from asra.snapshot import read_snapshot, write_snapshot

MOST_TIMES_JSON_LOADS = 4
RATIO_HOLDS_FROM_UES = 10_000
MOST_PEAK_GB = 4


def time_steps(body: bytes) -> dict[str, float]:
    seconds = {}

    def timed(name, step, argument):
        started = time.perf_counter()
        result = step(argument)
        seconds[name] = time.perf_counter() - started
        return result

    timed("json.loads", json.loads, body)
    scheme = timed("build and tabulate", plan, timed("parse and check", read_snapshot, body))
    timed("write", write_scheme, scheme)
    seconds["build and tabulate"] -= scheme.header.solver.solve_seconds
    return seconds


def report_time(ue_count: int) -> bool:
    body = write_snapshot(generate_city(ue_count, beta=1))
    runs = [time_steps(body) for _ in range(3 if ue_count >= RATIO_HOLDS_FROM_UES else 101)]
    seconds = {name: median(run[name] for run in runs) for name in runs[0]}
    peer = seconds.pop("json.loads")
    total = sum(seconds.values())
    steps = ", ".join(f"{name} {1e3 * value:,.2f}" for name, value in seconds.items())
    print(f"{ue_count:,} UEs: {1e3 * total:,.2f} ms ({steps}), {total / peer:.1f} × json.loads")
    return ue_count < RATIO_HOLDS_FROM_UES or total <= MOST_TIMES_JSON_LOADS * peer


def report_memory(ue_count: int) -> bool:
    asra = [sys.executable, "-m", "asra"]
    with tempfile.TemporaryDirectory() as folder:
        city, scheme = Path(folder, "city.json"), Path(folder, "scheme.json")
        subprocess.run([*asra, "simulate", "--ues", str(ue_count), "--beta", "1", "-o", city], check=True)
        command = [*asra, "plan", city, "--time-limit", "600", "-o", scheme]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
    peak_gb = usage.ru_maxrss * 1024 / 1e9
    print(f"{ue_count:,} UEs: asra plan {'failed' if status else f'peaks at {peak_gb:.2f} GB'}")
    return status == 0 and peak_gb < MOST_PEAK_GB


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ues", type=int, nargs="*", default=[20, 100_000])
    parser.add_argument("--memory-ues", type=int, nargs="*", default=[1_000_000])
    arguments = parser.parse_args()
    utmax.warm_up()
    met = [*map(report_memory, arguments.memory_ues), *map(report_time, arguments.ues)]
    sys.exit(0 if all(met) else "A target was missed.")


if __name__ == "__main__":
    main()
