"""The trials' results as arrays. The first axis is always the topology, which is what gets resampled."""

from dataclasses import dataclass

import numpy as np

from asra.simulation.study.scenario import AP_COUNTS, BS_COUNT
from asra.simulation.study.trials import PRMAX, SCHEMES, Run, is_closed
from utmax import Result
from utmax.arrays import Floats

PERCENTILES = tuple(range(5, 100, 5))
TIERS = ("cellular", "WLAN", "total")
# Two schemes within a gap of 1e-6 of the optimum differ by at most this, for 20 UEs, with room for rounding.
_SAME_UTILITY = 2.1e-5


@dataclass(frozen=True)
class Races:
    """`runs` is by topology, UE count and method."""

    runs: list[list[dict[str, Run]]]

    @property
    def methods(self) -> list[str]:
        return list(self.runs[0][0])

    def measure(self, field: str, *methods: str) -> Floats:
        """A field of Run, by topology, UE count and the methods named."""
        return np.array([[[getattr(race[m], field) for m in methods] for race in row] for row in self.runs])


@dataclass(frozen=True)
class Schemes:
    """`plans` is by topology, AP count and scheme."""

    plans: list[list[list[Result]]]

    def rates_mbps(self, ap_count: int) -> Floats:
        """By topology, scheme and UE."""
        return np.array([[plan.rate_mbps for plan in row[AP_COUNTS.index(ap_count)]] for row in self.plans])

    def by_node(self, ap_count: int) -> tuple[Floats, Floats]:
        """Throughput in Mbit/s, and UEs, each by topology, scheme and node."""
        node = np.array([[plan.node for plan in row[AP_COUNTS.index(ap_count)]] for row in self.plans])
        is_on = node[..., None] == np.arange(BS_COUNT + ap_count)
        return (is_on * self.rates_mbps(ap_count)[..., None]).sum(axis=2), is_on.sum(axis=2, dtype=float)

    def by_tier(self, ap_count: int) -> tuple[Floats, Floats]:
        """As `by_node`, for each of TIERS."""
        is_ap = np.arange(BS_COUNT + ap_count) >= BS_COUNT
        in_tier = np.column_stack([~is_ap, is_ap, np.ones_like(is_ap)])
        throughput_mbps, ues = self.by_node(ap_count)
        return throughput_mbps @ in_tier, ues @ in_tier


@dataclass(frozen=True)
class Results:
    races: Races
    schemes: Schemes

    def doubts(self) -> list[str]:
        """Whatever would make a figure mean less than it seems to."""
        methods = self.races.methods
        utility, closed = self.races.measure("utility", *methods), self.races.measure("closed", *methods)
        short = utility < utility.max(axis=2, keepdims=True) - _SAME_UTILITY
        plans = [plan for row in self.schemes.plans for network in row for plan in network]
        counts = {
            "timed solves hit the time limit, and count with the time they had used": (closed == 0).sum(),
            "timed solves claimed an optimum that another method beat": (short & (closed != 0)).sum(),
            "schemes hit the time limit": sum(not is_closed(plan) for plan in plans),
            "schemes left a UE unserved, which counts with rate 0": sum(p.node.min() < 0 for p in plans),
        }
        return [f"{count} {what}." for what, count in counts.items() if count]


def gain_over_prmax(rates_mbps: Floats) -> Floats:
    """By scheme and percentile: the rate at that percentile of all topologies' UEs, over PRMAX's."""
    rate_mbps = np.percentile(rates_mbps, PERCENTILES, axis=(0, 2)).T
    return np.asarray(rate_mbps / rate_mbps[SCHEMES.index(PRMAX)])
