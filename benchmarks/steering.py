"""`asra steer` on stand-in OpenWrt sites, through a real service: a large site, and a long run.

    python -m benchmarks.steering [large] [long] [--aps 100] [--rounds 1000]

The stand-ins are those of the tests, on loopback. docs/steering.md has the results.
"""

import argparse
import gc
import math
import multiprocessing
import random
import statistics
import time
from itertools import islice

import psutil

from asra.cli.connect import connect
from asra.steering.controller import real_clock
from asra.steering.wifi.config import Config
from asra.steering.wifi.devices.device import Clock
from asra.steering.wifi.notices import Notices
from asra.steering.wifi.session import Session
from asra.steering.wifi.site import Site
from tests.steering.bench import steering
from tests.steering.openwrt import PASSWORD, Device, serving
from tests.steering.radios import FakeClock, Radio, Station, awkward_dozen

CHANNELS = (36, 40, 44, 48, 149, 153, 157, 161)
STATIONS_PER_AP, BUSY_PART, SPACING_M = 20, 0.15, 18
LARGE_ROUNDS = 3


def campus(ap_count):
    """A grid of APs. Half of the stations crowd around a fifth of them, and each joins the strongest."""
    draw, columns = random.Random(0), math.ceil(math.sqrt(ap_count))
    places = {
        Radio(number, CHANNELS[(3 * (number // columns) + number % columns) % 8], time.time): (
            SPACING_M * (number // columns),
            SPACING_M * (number % columns),
        )
        for number in range(ap_count)
    }
    centres = list(places.values())
    for number in range(STATIONS_PER_AP * ap_count):
        x, y = draw.choice(centres[::5] if number % 2 else centres)
        at = (draw.gauss(x, 6), draw.gauss(y, 6))
        powers = {
            radio: -30.7 - 30 * math.log10(max(math.dist(at, place), 1)) for radio, place in places.items()
        }
        hears = {radio: dbm for radio, dbm in powers.items() if dbm > -82}
        demand_mbps = math.inf if draw.random() < BUSY_PART else draw.lognormvariate(-3, 1)
        mac = f"02:aa:00:00:{number // 256:02x}:{number % 256:02x}"
        Station(mac, hears, demand_mbps).join(max(hears, key=hears.get))
    return list(places)


def serve_campus(ap_count, pipe):
    """In a process of its own, as the devices would be. It is told which part of them hangs."""
    with serving([Device(radio) for radio in campus(ap_count)]) as devices:
        pipe.send([device.url for device in devices])
        while (hanging_every := pipe.recv()) is not None:
            for device in devices[1::hanging_every]:
                device.fault = "hang"
            pipe.send(None)


def large(client, ap_count):
    ours, theirs = multiprocessing.Pipe()
    server = multiprocessing.get_context("spawn").Process(
        target=serve_campus, args=(ap_count, theirs), daemon=True
    )
    server.start()
    config, notices = Config(openwrt=ours.recv(), apply=True), Notices(lambda _: None, Clock())
    print(f"| {ap_count} APs, a round every {config.interval:g} s | Stations | Moves | Median | Longest |")
    print("|---|---|---|---|---|")
    with Site(config, PASSWORD, notices, Clock()) as site:
        session = Session(config, site, client, notices, site.read()[1])
        site.keep_tending()
        ticks = real_clock(config.interval)
        for case in ("All answer", "A tenth stop answering"):
            reports = [session.play() for _ in islice(ticks, LARGE_ROUNDS)]
            assert not any(report.played.error for report in reports)
            seconds = [report.seconds for report in reports]
            done = sum(result == "done" for report in reports for _, result in report.played.moves)
            figures = f"{done} | {statistics.median(seconds):.1f} s | {max(seconds):.1f} s"
            print(f"| {case} | {reports[-1].census.stations:,} | {figures} |", flush=True)
            ours.send(10)
            ours.recv()
    ours.send(None)
    server.join()


def long(client, rounds):
    """On a clock of its own, with rounds of 10 s. Every 50 rounds the logins expire and a visitor passes."""
    clock = FakeClock()
    # The run ends about now, since the service warns of snapshots from the future.
    clock.seconds -= 10 * rounds
    radios = [Radio(number, channel, clock) for number, channel in enumerate((36, 44, 149), start=1)]
    stations = awkward_dozen(radios)
    print("| After round | Stations on each AP | Moves | Subscriptions | Python objects | Memory |")
    print("|---|---|---|---|---|---|")
    with serving([Device(radio) for radio in radios]) as devices, steering(client, clock, devices) as steer:
        for number in range(1, rounds + 1):
            if number % 50 == 25:
                visitor = Station(f"02:bb:00:00:00:{number // 50 % 256:02x}", dict.fromkeys(radios, -60), 0.1)
                visitor.join(radios[0])
            elif number % 50 == 40:
                radios[0].stations.remove(visitor)
                for device in devices:
                    device.sessions.clear()
            assert not steer.play().played.error
            if number in (10, rounds // 5, rounds):
                gc.collect()
                row = (
                    f"{number:,}",
                    ", ".join(str(len(radio.stations)) for radio in radios),
                    sum(station.moves for station in stations),
                    sum(device.subscriptions for device in devices),
                    f"{len(gc.get_objects()):,}",
                    f"{psutil.Process().memory_info().rss / 2**20:.0f} MiB",
                )
                print(f"| {' | '.join(map(str, row))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("runs", nargs="*", metavar="RUN", help="large or long; by default both")
    parser.add_argument("--aps", type=int, default=100)
    parser.add_argument("--rounds", type=int, default=1000)
    options = parser.parse_args()
    if unknown := set(options.runs) - {"large", "long"}:
        parser.error(f"unknown run: {', '.join(sorted(unknown))}")
    with connect() as (_, client):
        if "large" in options.runs or not options.runs:
            large(client, options.aps)
        if "long" in options.runs or not options.runs:
            long(client, options.rounds)


if __name__ == "__main__":
    main()
