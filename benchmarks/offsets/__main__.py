"""Cell offsets beside their rivals, under limits, and at scale: python -m benchmarks.offsets [TABLE...]."""

import argparse

from benchmarks.offsets import trials

TABLES = {"quality": trials.quality, "limits": trials.limits, "speed": trials.speed}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"{', '.join(TABLES)}; by default all")
names = parser.parse_args().tables or TABLES
if unknown := set(names) - set(TABLES):
    parser.error(f"there is no table {unknown.pop()}")
for name in names:
    for number, row in enumerate(TABLES[name]()):
        print("|", " | ".join(row), "|", flush=True)
        if number == 0:
            print("|" + "---|" * len(row))
    print()
