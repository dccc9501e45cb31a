"""Time the solver and its peers on the same networks, and print the tables of docs/performance.md."""

import argparse
from pathlib import Path

from benchmarks.solver import tables
from benchmarks.solver.plot import draw_scaling

TABLES = {
    "peers": tables.races,
    "hard": tables.hard_networks,
    "phases": tables.phases,
    "limits": tables.time_limits,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
    parser.add_argument("--only", action="append", choices=TABLES, help="a table to make; by default all")
    parser.add_argument("--seeds", type=int, default=3, help="networks of each kind (default 3)")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="also draw time against UEs")
    arguments = parser.parse_args()
    seeds = range(arguments.seeds)
    for name in arguments.only or TABLES:
        for index, row in enumerate(TABLES[name](seeds)):
            print(
                "| " + " | ".join(row) + " |" + ("" if index else "\n" + "|---" * len(row) + "|"), flush=True
            )
        print()
    if arguments.plot:
        draw_scaling(seeds, arguments.plot)


if __name__ == "__main__":
    main()
