"""Time the service over HTTP on loopback. Each line gives a figure, its target, and whether it is met."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.service import load, path, size

BENCHMARKS = {
    "small": path.small_job,
    "large": path.large_job,
    "health": load.health_under_a_large_job,
    "clients": load.many_clients,
    "memory": load.memory_over_many_jobs,
    "workers": load.two_workers,
    "size": size.footprint,
}
VERDICTS = {True: "met", False: "MISSED", None: ""}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.service", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"of {', '.join(BENCHMARKS)}; by default all"
    )
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    missed = False
    for name in names:
        with tempfile.TemporaryDirectory(prefix="asra-bench-") as folder:
            for figure in BENCHMARKS[name](Path(folder)):
                print(f"{name:8} {VERDICTS[figure.met]:6} {figure.text}", flush=True)
                missed |= figure.met is False
    sys.exit(missed)


if __name__ == "__main__":
    main()
