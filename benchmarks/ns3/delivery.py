"""What an association delivers on a floor in ns-3."""

from dataclasses import dataclass

import numpy as np

from benchmarks.ns3.floors import APS, STATIONS, TX_POWER_DBM, Floor
from benchmarks.ns3.runner import simulate

SETTLE_S, MEASURE_S = 1.5, 2.0
LEAST_RATE_MBPS = 0.05
"""A station that gets less counts as getting this, or one of them would make a geometric mean 0."""


@dataclass(frozen=True)
class Delivery:
    floor: Floor
    offered_mbps: np.ndarray
    rate_mbps: np.ndarray
    airtime: np.ndarray

    @property
    def busy_mbps(self) -> float:
        return geometric_mean(self.rate_mbps[self.floor.busy])

    @property
    def demand_met(self) -> np.ndarray:
        """For each idle station, the part of its packets that arrived."""
        idle = ~self.floor.busy
        return np.minimum(self.rate_mbps[idle] / self.offered_mbps[idle], 1)


def deliver(floor: Floor, association: np.ndarray) -> Delivery:
    """Channels do not overlap, so each is simulated alone, and two plans that agree on one share its run."""
    table = np.zeros((STATIONS, 3))
    table[:, 0] = floor.demand_mbps
    for channel in np.unique(floor.channel[association]):
        aps = np.flatnonzero(floor.channel == channel)
        stations = np.flatnonzero(np.isin(association, aps))
        radios = np.concatenate([aps, APS + stations])
        table[stations] = simulate(
            "wifi",
            [SETTLE_S, MEASURE_S, len(aps), len(stations)],
            np.column_stack([np.searchsorted(aps, association[stations]), floor.demand_mbps[stations]]),
            floor.loss_db[np.ix_(radios, radios)],
        )
    return Delivery(floor, *table.T)


def lone_rate_mbps(reading_dbm: float) -> float:
    """What one station gets from an AP of its own, in the middle of that reading's whole dB."""
    loss_db = TX_POWER_DBM - reading_dbm - 0.5
    return simulate("wifi", [SETTLE_S, MEASURE_S, 1, 1], [0, 0], [0, loss_db, loss_db, 0])[0, 1]


def geometric_mean(rate_mbps: np.ndarray) -> float:
    return float(np.exp(np.log(np.maximum(rate_mbps, LEAST_RATE_MBPS)).mean()))
