"""Radios and stations for the stand-in devices. They share no code or table of rates with the product."""

import math
import random
import time
from dataclasses import dataclass, field

CLASSES = {
    81: range(1, 14),
    115: range(36, 49),
    118: range(52, 65),
    121: range(100, 145),
    125: range(149, 178),
}
BUSY_TIME_EVERY_S = 6


class FakeClock:
    def __init__(self):
        self.seconds = time.time()

    def __call__(self):
        return self.seconds


@dataclass(eq=False)
class Station:
    mac: str
    hears: dict
    """dBm by radio."""
    demand_mbps: float = math.inf
    has_11v: bool = True
    rrm: int = 0x73
    reports: bool = True
    answer: str = "accept"
    """Or `refuse`, or `promise`, which accepts and stays."""
    roam_s: float = 0
    leaves_a_ghost: bool = False
    radio: "Radio" = None
    sent_bytes: float = 0
    airtime_us: float = 0
    asked_to_move: int = 0
    asked_to_measure: int = 0
    moves: int = 0

    @property
    def phy_mbps(self):
        return min(13 * math.log2(1 + 10 ** ((self.hears[self.radio] + 86) / 10)), 144.4)

    def join(self, radio):
        if self.radio:
            self.radio.stations.remove(self)
            if self.leaves_a_ghost:
                self.radio.ghosts[self.mac] = self.radio.listing(self)
        radio.ghosts.pop(self.mac, None)
        radio.stations.append(self)
        self.radio, self.sent_bytes, self.airtime_us = radio, 0, 0


@dataclass(eq=False)
class Radio:
    """Shares its airtime equally, and renews its busy time only every six seconds."""

    number: int
    channel: int
    clock: object
    ssid: str = "lab"
    foreign_load: float = 0
    counts_airtime: bool = True
    noise_db: float = 1
    stations: list = field(default_factory=list)
    ghosts: dict = field(default_factory=dict)
    arrivals: list = field(default_factory=list)

    def __post_init__(self):
        self.bssid = f"02:00:00:00:{self.number:02x}:00"
        self.frequency_mhz = (2407 if self.channel < 15 else 5000) + 5 * self.channel
        self.op_class = next(number for number, channels in CLASSES.items() if self.channel in channels)
        self.random = random.Random(self.number)
        self._counted_s = self._surveyed_s = self.clock()
        self._busy_s = 0
        self.survey = {"time": 1000, "time_busy": 0, "utilization": round(255 * self.foreign_load)}

    def shares(self):
        left, shares = 1 - self.foreign_load, {}
        needs = {station: station.demand_mbps / (0.7 * station.phy_mbps) for station in self.stations}
        for waiting, station in zip(range(len(needs), 0, -1), sorted(needs, key=needs.get), strict=True):
            shares[station] = min(needs[station], left / waiting)
            left -= shares[station]
        return shares

    def advance(self):
        now_s = self.clock()
        seconds, self._counted_s = now_s - self._counted_s, now_s
        for station, share in self.shares().items():
            station.sent_bytes += 0.7 * station.phy_mbps * share * seconds * 125_000
            # The gaps between frames are nobody's airtime.
            station.airtime_us += 0.85 * share * seconds * 1e6
            self._busy_s += 0.9 * share * seconds
        self._busy_s += self.foreign_load * seconds
        if (window_s := now_s - self._surveyed_s) >= BUSY_TIME_EVERY_S:
            self.survey = {
                "time": self.survey["time"] + round(1000 * window_s),
                "time_busy": self.survey["time_busy"] + round(1000 * self._busy_s),
                "utilization": round(255 * self._busy_s / window_s),
            }
            self._surveyed_s, self._busy_s = now_s, 0

    def admit(self):
        for at_s, station in list(self.arrivals):
            if at_s <= self.clock():
                self.arrivals.remove((at_s, station))
                self.advance()
                station.radio.advance()
                station.join(self)
                station.moves += 1

    def listing(self, station):
        listing = {
            "assoc": True,
            "authorized": True,
            "ht": True,
            "vht": False,
            "rrm": [station.rrm, 0, 0, 0, 0],
            "extended_capabilities": [4, 0, 8] if station.has_11v else [4],
            # A phone sends with less power than an access point.
            "signal": round(station.hears[self] - 9 + self.random.gauss(0, self.noise_db)),
            "bytes": {"rx": 0, "tx": int(station.sent_bytes)},
            "rate": dict.fromkeys(("rx", "tx"), round(station.phy_mbps * 100_000)),
        }
        if self.counts_airtime:
            listing["airtime"] = {"rx": 0, "tx": int(station.airtime_us)}
        return listing

    def find(self, mac):
        return next((station for station in self.stations if station.mac == mac), None)

    def measure(self, station, op_class, channel):
        """Each radio that the station hears there, with its RCPI."""
        station.asked_to_measure += 1
        return [
            (radio, round(2 * (dbm + self.random.gauss(0, self.noise_db) + 110)))
            for radio, dbm in station.hears.items()
            if station.reports and radio.op_class == op_class and channel in (0, radio.channel)
        ]

    def ask_to_move(self, station, bssid):
        """The status code of its response."""
        station.asked_to_move += 1
        target = next((radio for radio in station.hears if radio.bssid == bssid), None)
        if station.answer == "refuse" or target is None:
            return 7
        if station.answer == "accept":
            target.arrivals.append((self.clock() + station.roam_s, station))
            target.admit()
        return 0


def crowd(radios, count, first=0, **traits):
    """Stations on the first of the radios, which hear the others nearly as well."""
    stations = []
    for number in range(first, first + count):
        hears = {radio: -50 - (4 + number % 3) * (radio is not radios[0]) for radio in radios}
        stations.append(Station(f"02:aa:00:00:{number // 256:02x}:{number % 256:02x}", hears, **traits))
        stations[-1].join(radios[0])
    return stations


def awkward_dozen(radios):
    """Twelve busy stations. The first has no 802.11v, the second gives no reports, the third refuses."""
    stations = crowd(radios, 12)
    stations[0].has_11v, stations[1].reports, stations[2].answer = False, False, "refuse"
    # It gains the most by a move, so that it is sure to be asked.
    stations[2].hears[radios[0]] = -72
    return stations
