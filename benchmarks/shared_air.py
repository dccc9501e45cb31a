"""The time and memory of planning on shared air, against the same snapshot with `shared_channels` off.

python -m benchmarks.shared_air [--quick]
"""

import argparse
import json
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

from asra.planning import plan, verify, warm_up
from asra.simulation.metro import Metro, generate_metro
from asra.snapshot import SnapshotTables, read_snapshot
from benchmarks.solver.networks import SCANS

SEED = 101
AP_SPACING_M = 18
# Ten times a network gets ten times the default limit, so that no search is cut short.
LIMIT_S = 10


def office(times: int, busy_share: float) -> SnapshotTables:
    """One floor on three channels: 12 APs and 48 stations, or so many times that area. With `neighbours`."""
    rng, (columns, rows) = np.random.default_rng(SEED), {1: (4, 3), 10: (12, 10)}[times]
    cell, size_m = np.indices((columns, rows)).reshape(2, -1).T, np.array([columns, rows]) * AP_SPACING_M
    in_rooms_m = rng.uniform(0, size_m - 10, (2 * times, 2)).repeat(12, axis=0) + rng.uniform(
        0, 10, (24 * times, 2)
    )
    aps_m, stations_m = (
        (cell + 0.5) * AP_SPACING_M,
        np.vstack([in_rooms_m, rng.uniform(0, size_m, in_rooms_m.shape)]),
    )

    def readings(place_m: np.ndarray) -> list[dict]:
        distance_m = np.linalg.norm(aps_m - place_m, axis=1)
        dbm = np.floor(16 - 46.7 - 30 * np.log10(distance_m.clip(min=1)) + rng.normal(0, 4, len(aps_m)))
        return [
            {"node": f"ap-{ap}", "rssi_dbm": dbm[ap]}
            for ap in np.flatnonzero((dbm >= -92) & (distance_m > 0))
        ]

    nodes = [
        {
            "id": f"ap-{ap}",
            "kind": "ap",
            "channel": 1 + 5 * int((x + 2 * y) % 3),
            "neighbours": readings(aps_m[ap]),
        }
        for ap, (x, y) in enumerate(cell)
    ]
    ues = [attached(f"sta-{number}", readings(place_m)) for number, place_m in enumerate(stations_m)]
    ues = [ue if rng.random() < busy_share else ue | {"demand_mbps": rng.uniform(0.1, 1)} for ue in ues]
    radio = {"sensitivity_gain_db": 9, "mac_efficiency": 0.88}
    return read_snapshot(json.dumps({"nodes": nodes, "ues": ues, "radio": radio}).encode())


def scans(times: int) -> SnapshotTables:
    """The real scans of UJIIndoorLoc, or so many copies of that campus, on three channels in turn."""
    table = np.loadtxt(SCANS, delimiter=",", skiprows=1, usecols=range(520))
    nodes = [
        {"id": f"{copy}-{ap}", "kind": "ap", "channel": 1 + 5 * (ap % 3)}
        for copy in range(times)
        for ap in range(520)
    ]
    ues = [
        attached(
            f"{copy}-{row}",
            [{"node": f"{copy}-{ap}", "rssi_dbm": dbm[ap]} for ap in np.flatnonzero(dbm != 100)],
        )
        for copy in range(times)
        for row, dbm in enumerate(table)
    ]
    return read_snapshot(json.dumps({"nodes": nodes, "ues": ues}).encode())


def metro(times: int) -> SnapshotTables:
    return generate_metro(10_000 * times, Metro(wifi_channels=8), seed=SEED, serving=True)


def attached(name: str, readings: list[dict]) -> dict:
    return {
        "id": name,
        "measurements": readings,
        "serving": max(readings, key=lambda one: one["rssi_dbm"])["node"],
    }


NETWORKS = {
    "Office, all busy": partial(office, busy_share=1),
    "Office, 30 % busy": partial(office, busy_share=0.3),
    "Real scans": scans,
    "Metro": metro,
}


def measure(name: str, times: int) -> str:
    """In a process of its own, so that its peak memory is its own."""
    warm_up()
    loaded_kb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    snapshot = NETWORKS[name](times).with_settings({"solver": {"time_limit_s": LIMIT_S * times}})
    started = time.perf_counter()
    scheme = plan(snapshot)
    seconds = time.perf_counter() - started
    megabytes = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - loaded_kb) / 1024
    if faults := verify(snapshot, scheme):
        raise RuntimeError(faults)
    started = time.perf_counter()
    off = plan(
        snapshot.with_settings({"radio": {"shared_channels": False}, "solver": {"time_limit_s": LIMIT_S / 2}})
    )
    off_seconds, header = time.perf_counter() - started, scheme.header
    cut = " (cut short)" * any(warning.code == "search_cut_short" for warning in header.warnings)
    off_cut = " (time limit)" * (off.header.status == "time_limit")
    return (
        f"| {name} | {len(snapshot.ues):,} | {snapshot.is_ap.sum():,} | {seconds:.2f}{cut} "
        f"| {megabytes:,.0f} | {header.conditional_gap:.2%} | {off_seconds:.3f}{off_cut} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the networks of ten times the size")
    sizes = (1,) if parser.parse_args().quick else (1, 10)
    print("| Network | UEs | APs | Seconds | MB added | `conditional_gap` | Seconds unshared |")
    print("|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in NETWORKS:
            for times in sizes if NETWORKS[name] is not scans or SCANS.exists() else ():
                print(pool.submit(measure, name, times).result(), flush=True)


if __name__ == "__main__":
    main()
