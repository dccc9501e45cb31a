"""Submit jobs while killing services, workers, broker and database at seeded random moments."""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

from tests.services.back_ends import CLUSTER_NEEDS, has_cluster
from tests.soak.kills import KILLS
from tests.soak.run import soak


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description=__doc__)
    parser.add_argument("--back-end", choices=list(KILLS), help="by default, both")
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--kills", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    back_ends = [given.back_end] if given.back_end else list(KILLS)
    if "cluster" in back_ends and not has_cluster():
        parser.error(f"the cluster needs {CLUSTER_NEEDS}; or give --back-end embedded")
    for back_end in back_ends:
        folder, started = Path(tempfile.mkdtemp(prefix="asra-soak-")), time.monotonic()
        print(f"{back_end}: running; the logs are in {folder}, and stay there if it fails", flush=True)
        report = soak(back_end, folder, jobs=given.jobs, kills=given.kills, seed=given.seed)
        kills = ", ".join(f"{kind} {count}" for kind, count in sorted(report.kills.items()))
        print(f"{back_end}: {report.jobs} jobs in {time.monotonic() - started:.0f} s; kills: {kills}")
        print(f"{back_end}: {report.restarted_jobs} jobs had to be started again")
        if report.faults:
            sys.exit("\n".join(report.faults))
        print(f"{back_end}: none lost, none with two results, and every scheme passes asra verify")
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
