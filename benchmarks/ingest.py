"""Time and peak memory of reading each format, against a peer that only parses the same file.

python -m benchmarks.ingest [--rows 100000 1000000] [--formats csv mro] [--against COMMIT]

Each reading runs in a process of its own. It fails if a row costs twice as much in the largest file as in the
smallest, or if the largest takes longer than with the readers of the commit that `--against` names.
"""

import argparse
import io
import json
import multiprocessing
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import polars as pl

import asra
from asra.errors import InputError
from asra.ingest import InputFile, read_files
from benchmarks import ingest_files as files

MOST_GROWTH = 2
WARM_UP_ROWS = 400
TURNS = 3  # single timings differ by more than two commits do


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def ours(path: Path) -> object:
    return read_files([InputFile.from_path(path)])


def polars_sheet(path: Path) -> object:
    return pl.read_excel(path)


def json_loads(path: Path) -> object:
    return json.loads(path.read_bytes())


def polars_words(path: Path) -> object:
    return pl.read_csv(path, has_header=False, separator=" ", infer_schema=False)


# polars has no reader of XML, and would make a column of each client in a DAWN dump.
FORMATS = {
    "csv": (files.write_csv, "polars", pl.read_csv),
    "parquet": (files.write_parquet, "polars", pl.read_parquet),
    "jsonl": (files.write_json_lines, "polars", pl.read_ndjson),
    "xlsx": (files.write_xlsx, "polars", polars_sheet),
    "mro": (files.write_mro, "ElementTree", ElementTree.parse),
    "dawn": (files.write_dawn, "json.loads", json_loads),
    "hostapd": (files.write_hostapd, "polars", polars_words),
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


def measure_checkout(checkout: Path, path: Path, small: Path) -> Cost | None:
    """None if its readers do not know the format."""
    if not Path(asra.__file__).is_relative_to(checkout):
        raise RuntimeError(f"asra was loaded from {asra.__file__}, not from {checkout}")
    try:
        return measure(ours, path, small)
    except InputError:
        return None


def cost_at(checkout: Path, path: Path, small: Path) -> Cost | None:
    """A spawned process takes over this one's search path."""
    sys.path.insert(0, str(checkout / "app"))
    try:
        return apart(measure_checkout, checkout, path, small)
    finally:
        del sys.path[0]


def check_out(commit: str, folder: Path) -> Path:
    command = ["git", "-C", str(Path(__file__).parents[1]), "archive", commit, "app"]
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command))) as archive:
        archive.extractall(folder, filter="data")
    return folder


def compare(name: str, sizes: list[int], folder: Path, checkout: Path | None) -> list[str]:
    """Print a line for the largest size, and give what is wrong with the cost."""
    write, peer_name, peer = FORMATS[name]
    small, path = folder / "small", folder / "large"
    write(small, WARM_UP_ROWS)
    per_row = []
    for rows in sorted(sizes):
        write(path, rows)
        own = apart(measure, ours, path, small)
        per_row.append((own.cpu_seconds / rows, own.megabytes / rows))
    other, before = apart(measure, peer, path, small), checkout and cost_at(checkout, path, small)
    for _ in range(TURNS - 1 if before else 0):
        own, before = min(own, apart(measure, ours, path, small)), min(before, cost_at(checkout, path, small))
    growth = max(large / max(little, 1e-9) for little, large in zip(per_row[0], per_row[-1], strict=True))
    change = f"{own.seconds / before.seconds:.2f}" if before else "–"
    print(
        f"| {name} | {path.stat().st_size / 1e6:.0f} | {own.seconds:.1f} | {own.megabytes:.0f} "
        f"| {growth:.1f} | {peer_name} | {own.seconds / other.seconds:.1f} "
        f"| {own.megabytes / max(other.megabytes, 1):.1f} | {change} |",
        flush=True,
    )
    faults = {
        "the cost of a row grows with the file": growth > MOST_GROWTH,
        "slower than at that commit": before and own.seconds > before.seconds,
    }
    return [f"{name}: {fault}" for fault, is_found in faults.items() if is_found]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=list(FORMATS))
    parser.add_argument("--against", metavar="COMMIT")
    arguments = parser.parse_args()
    print(
        f"| {max(arguments.rows):,} rows of | File, MB | Seconds | Peak, MB | Growth | Peer | Time ÷ peer "
        f"| Memory ÷ peer | Time ÷ {arguments.against or 'commit'} |\n" + "|---" * 9 + "|"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        checkout = arguments.against and check_out(arguments.against, folder / "checkout")
        faults = [
            fault for each in arguments.formats for fault in compare(each, arguments.rows, folder, checkout)
        ]
    sys.exit("; ".join(faults) or None)


if __name__ == "__main__":
    main()
