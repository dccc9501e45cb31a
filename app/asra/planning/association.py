"""Who is on which link, and the figures that follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import utmax
from asra.planning.air.contention import Indices
from asra.planning.air.model import AirAllocation
from asra.schema.kpis import BusyKpis, Kpis, ThroughputByTier, UesByTier
from utmax.arrays import NONE, Flags, Floats, Ints

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Association:
    """One entry for each UE. An unserved UE has link -1, and share and rate 0."""

    problem: utmax.Problem
    link: Ints
    share: Floats
    rate_mbps: Floats
    air: AirAllocation | None = None

    @classmethod
    def present(cls, problem: utmax.Problem) -> "Association":
        """Of a problem in which nothing is shared. `Instance.present` is right for any."""
        allocation = utmax.allocate(problem, problem.present_link)
        return cls(problem, problem.present_link, allocation.share, allocation.rate_mbps)

    @cached_property
    def served(self) -> Flags:
        return np.not_equal(self.link, NONE)

    @cached_property
    def node(self) -> Ints:
        node = np.full(len(self.link), NONE, np.int32)
        node[self.served] = self.problem.link_node[self.link[self.served]]
        return node

    @property
    def radio_of_node(self) -> Indices:
        return self.air.radio_of_node if self.air else np.arange(self.problem.node_count)

    @property
    def airtime(self) -> Floats:
        """For each node: that of its radio."""
        return self.air.airtime[self.radio_of_node] if self.air else np.ones(self.problem.node_count)

    @cached_property
    def moved(self) -> Flags:
        """Whether the UE needs a handover to get here."""
        present = self.problem.present_link
        return np.asarray(self.served & (present != NONE) & (self.link != present))

    @cached_property
    def busy(self) -> Flags:
        """Whether the UE is served, and would take more."""
        return self.served & (self.rate_mbps < self.problem.demand_mbps * (1 - _ROUNDING))

    def prices(self) -> Floats:
        """For each node: the utility of one more unit of budget, at the margin.

        A UE that can take more values it at weight·c / (β + rate). Water filling gives it to those that
        value it most, and round robin to all of them by weight.
        """
        problem, ues = self.problem, np.flatnonzero(self.busy & (self.share > 0))
        max_share = problem.max_share[self.node[ues]]
        ues = ues[(self.share[ues] < max_share - _ROUNDING) | (max_share == 1)]
        ues = ues[problem.beta_mbps[self.node[ues]] + self.rate_mbps[ues] > 0]
        node, weight, rate_mbps = self.node[ues], problem.weight[ues], self.rate_mbps[ues]
        value = weight * rate_mbps / self.share[ues] / (problem.beta_mbps[node] + rate_mbps)
        radio, highest = self.radio_of_node, np.zeros(problem.node_count)
        np.maximum.at(highest, radio[node], value)
        total, weights = (np.bincount(radio[node], part, radio.size) for part in (weight * value, weight))
        return np.where(
            problem.round_robin, (total / np.where(weights > 0, weights, 1))[radio], highest[radio]
        )

    def by_node(self, values: Floats | None = None) -> Floats:
        """For each node: the sum of its UEs' values, or their number."""
        totals = np.bincount(self.node + 1, values, minlength=self.problem.node_count + 1)
        return totals[1:].astype(np.float64)

    def kpis(self, also_busy: Flags | bool = False) -> Kpis:
        """`also_busy` are counted with the busy UEs, so that two associations show the same ones."""
        rates = self.rate_mbps[self.served]
        on_ap = self.problem.is_ap[self.node[self.served]]
        count, on_aps, total = len(rates), int(np.count_nonzero(on_ap)), float(rates.sum())
        p5, p10, p50 = _percentiles(rates, (5, 10, 50))
        return Kpis(
            ues_served=count,
            ues_by_tier=UesByTier(bs=count - on_aps, ap=on_aps),
            throughput_mbps=total,
            throughput_by_tier_mbps=ThroughputByTier(bs=rates[~on_ap].sum(), ap=rates[on_ap].sum()),
            geometric_mean_mbps=_geometric_mean(rates),
            p5_mbps=p5,
            p10_mbps=p10,
            p50_mbps=p50,
            jain_index=1 / (count * np.square(rates / total).sum()) if total else 0.0,
            ues_demand_met=count - int(np.count_nonzero(self.busy)),
            busy=_busy_kpis(self.rate_mbps[self.served & (self.busy | also_busy)]),
        )


def _busy_kpis(rates: Floats) -> BusyKpis:
    p5, p50 = _percentiles(rates, (5, 50))
    return BusyKpis(
        ues=len(rates),
        throughput_mbps=rates.sum(),
        geometric_mean_mbps=_geometric_mean(rates),
        p5_mbps=p5,
        p50_mbps=p50,
    )


def _geometric_mean(rates: Floats) -> float:
    return float(np.exp(np.log(rates).mean())) if len(rates) and rates.all() else 0.0


def _percentiles(values: Floats, percents: tuple[int, ...]) -> list[float]:
    """As `np.percentile`, whose fixed cost is a tenth of a small plan's."""
    if not len(values):
        return [0.0] * len(percents)
    positions = np.multiply(percents, (len(values) - 1) / 100)
    return list(np.interp(positions, np.arange(len(values)), np.sort(values)).tolist())
