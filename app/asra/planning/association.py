"""Who is on which link, and the figures that follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import utmax
from asra.schema.kpis import Kpis, ThroughputByTier, UesByTier
from utmax.arrays import NONE, Flags, Floats, Ints


@dataclass(frozen=True)
class Association:
    """One entry for each UE. An unserved UE has link -1, and share and rate 0."""

    problem: utmax.Problem
    link: Ints
    share: Floats
    rate_mbps: Floats

    @classmethod
    def present(cls, problem: utmax.Problem) -> "Association":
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

    @cached_property
    def moved(self) -> Flags:
        """Whether the UE needs a handover to get here."""
        present = self.problem.present_link
        return np.asarray(self.served & (present != NONE) & (self.link != present))

    def by_node(self, values: Floats | None = None) -> Floats:
        """For each node: the sum of its UEs' values, or their number."""
        totals = np.bincount(self.node + 1, values, minlength=self.problem.node_count + 1)
        return totals[1:].astype(np.float64)

    def kpis(self) -> Kpis:
        rates = self.rate_mbps[self.served]
        on_ap = self.problem.is_ap[self.node[self.served]]
        count, on_aps, total = len(rates), int(np.count_nonzero(on_ap)), float(rates.sum())
        p5, p10, p50 = _percentiles(rates, (5, 10, 50))
        return Kpis(
            ues_served=count,
            ues_by_tier=UesByTier(bs=count - on_aps, ap=on_aps),
            throughput_mbps=total,
            throughput_by_tier_mbps=ThroughputByTier(bs=rates[~on_ap].sum(), ap=rates[on_ap].sum()),
            geometric_mean_mbps=np.exp(np.log(rates).mean()) if count and rates.all() else 0.0,
            p5_mbps=p5,
            p10_mbps=p10,
            p50_mbps=p50,
            jain_index=total**2 / (count * np.square(rates).sum()) if total else 0.0,
        )


def _percentiles(values: Floats, percents: tuple[int, ...]) -> list[float]:
    """As `np.percentile`, whose fixed cost is a tenth of a small plan's."""
    if not len(values):
        return [0.0] * len(percents)
    positions = np.multiply(percents, (len(values) - 1) / 100)
    return list(np.interp(positions, np.arange(len(values)), np.sort(values)).tolist())
