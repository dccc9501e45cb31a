"""Time the solver and its peers on the same networks, and print the tables of docs/performance.md."""

import argparse
import sys
import time
from pathlib import Path

from benchmarks.solver import cities, traffic
from benchmarks.solver.trials import Trials

TABLES = {
    "traffic": traffic.against_peer,
    "defaults": traffic.with_defaults,
    "large": traffic.large,
    "million": traffic.million,
    "crowds": traffic.crowds,
    "cities": cities.busy_networks,
    "peers": cities.races,
    "limits": cities.time_limits,
    "phases": cities.phases,
}
FIRST_SEED = 101  # the solver is tuned and tested on lower ones


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solver", description=__doc__)
    parser.add_argument("--only", action="extend", nargs="+", choices=TABLES, help="tables; by default all")
    parser.add_argument("--seeds", type=int, default=3, help="networks of each kind (default 3)")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="time its solver too, in `cities`")
    parser.add_argument("--most-ues", type=int, help="shrink larger networks to this, for a quick look")
    arguments = parser.parse_args()
    if arguments.against and not (arguments.against / "solver" / "utmax").is_dir():
        parser.error(f"--against: {arguments.against} has no solver/utmax")
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    trials = Trials(seeds, arguments.against, arguments.most_ues)
    for name in arguments.only or TABLES:
        started = time.monotonic()
        for index, row in enumerate(TABLES[name](trials)):
            rule = "" if index else "\n" + "|---" * len(row) + "|"
            print("| " + " | ".join(row) + " |" + rule, flush=True)
        print(f"({name}: {time.monotonic() - started:.0f} s)", file=sys.stderr)
        print(flush=True)


if __name__ == "__main__":
    main()
