"""Carries plans out in ns-3, and prints the tables of docs/shared-air.md."""

import argparse
import os
import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path

from benchmarks.ns3 import cells, runner, tables
from benchmarks.ns3.contenders import CONTENDERS
from benchmarks.ns3.delivery import lone_rate_mbps
from benchmarks.ns3.floors import report_floors
from benchmarks.ns3.plot import draw
from benchmarks.ns3.trials import run_trials


def report(pool: Executor, plot: Path | None) -> None:
    results = {}
    for contender in CONTENDERS:
        print(f"Carrying out: {contender.name}", file=sys.stderr)
        results[contender] = run_trials(contender, report_floors(), pool)
    for table in (tables.gains, tables.gains_by_kind, tables.promises):
        print(table(results))
    print(tables.lte([{}, cells.RECOMMENDED_RADIO], cells.REPORT_SEEDS, pool))
    if plot:
        draw(results, plot)


def tune(pool: Executor) -> None:
    print(
        "One station alone:",
        *(f"{dbm} dBm {lone_rate_mbps(dbm):.0f}," for dbm in range(-83, -69)),
        "Mbit/s\n",
    )
    print(tables.tuning(pool))
    radios = [cells.RECOMMENDED_RADIO | {"min_sinr_db": level} for level in (-10, -5, -4, -3, -2, 0)]
    print(tables.lte(radios, cells.TUNING_SEEDS, pool))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ns3", description=__doc__)
    parser.add_argument("--tune", action="store_true", help="try every setting, on the tuning floors")
    parser.add_argument("--plot", type=Path, help="where to draw delivered against promised")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="simulations at a time")
    arguments = parser.parse_args()
    for scenario in ("wifi", "lte"):
        runner.build(scenario)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        if arguments.tune:
            tune(pool)
        else:
            report(pool, arguments.plot)
    print(f"ns-3 aborted {len(runner.aborted)} of {len(runner.runs)} runs; each got a new seed.")


if __name__ == "__main__":
    main()
