"""Time and peak memory of reading each format, against a peer that only parses the same file.

python -m benchmarks.ingest [--rows 100000 1000000] [--formats csv mro]

Each reading runs in a process of its own. It fails if a row costs twice as much in the largest file as
in the smallest.
"""

import argparse
import csv
import json
import multiprocessing
import re
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import fastexcel
import polars as pl

from asra.ingest import InputFile, read_files
from benchmarks import ingest_files as files

MOST_GROWTH = 2
WARM_UP_ROWS = 400


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def ours(path: Path) -> object:
    return read_files([InputFile.from_path(path)])


def csv_reader(path: Path) -> object:
    with path.open(newline="") as file:
        return list(csv.reader(file))


def parquet_rows(path: Path) -> object:
    return pl.read_parquet(path).rows()


def fastexcel_sheet(path: Path) -> object:
    return fastexcel.read_excel(path).load_sheet(0).to_polars()


def json_loads(path: Path) -> object:
    return json.loads(path.read_bytes())


def split_lines(path: Path) -> object:
    return [line.split() for line in path.read_text().splitlines()]


FORMATS = {
    "csv": (files.write_csv, "csv.reader", csv_reader),
    "parquet": (files.write_parquet, "polars, to rows", parquet_rows),
    "xlsx": (files.write_xlsx, "fastexcel", fastexcel_sheet),
    "mro": (files.write_mro, "ElementTree", ElementTree.parse),
    "dawn": (files.write_dawn, "json.loads", json_loads),
    "hostapd": (files.write_hostapd, "str.split", split_lines),
}


def peak_megabytes() -> float:
    """Linux only. Unlike ru_maxrss, it does not carry over from the parent process."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def measure(read: Callable[[Path], object], path: Path, small: Path) -> Cost:
    read(small)
    before = Cost(time.perf_counter(), time.process_time(), peak_megabytes())
    read(path)
    after = Cost(time.perf_counter(), time.process_time(), peak_megabytes())
    return Cost(*(end - start for start, end in zip(before, after, strict=True)))


def apart(function: Callable, *arguments: object):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def compare(name: str, sizes: list[int], folder: Path) -> bool:
    """Print a line for each size, and say whether the cost stays in proportion."""
    write, peer_name, peer = FORMATS[name]
    small, path = folder / "small", folder / "large"
    write(small, WARM_UP_ROWS)
    per_row = []
    for rows in sizes:
        apart(write, path, rows)
        own, other = apart(measure, ours, path, small), apart(measure, peer, path, small)
        print(
            f"| {name} | {rows:,} | {path.stat().st_size / 1e6:.0f} | {own.seconds:.2f} "
            f"| {own.cpu_seconds:.2f} | {own.megabytes:.0f} | {peer_name} "
            f"| {own.seconds / other.seconds:.1f} | {own.megabytes / max(other.megabytes, 1):.1f} |",
            flush=True,
        )
        per_row.append((own.cpu_seconds / rows, own.megabytes / rows))
    return all(large <= MOST_GROWTH * little for little, large in zip(per_row[0], per_row[-1], strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=list(FORMATS))
    arguments = parser.parse_args()
    print("| Format | Rows | File, MB | Seconds | CPU, s | Peak, MB | Peer | Time ÷ peer | Memory ÷ peer |")
    print("|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as folder:
        failed = [name for name in arguments.formats if not compare(name, arguments.rows, Path(folder))]
    if failed:
        sys.exit(f"The cost of a row grows with the file: {', '.join(failed)}")


if __name__ == "__main__":
    main()
