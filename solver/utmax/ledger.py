"""The best scheme and the best bounds so far, in the network's scaled weights."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Ints
from utmax.bench import NOBODY, WEIGHT_TOLERANCE, Benched, Quota, overall_quota, weigh
from utmax.bound.bench_bid import bench_classes
from utmax.network import Network
from utmax.seating import Seating, seat, total_utility

OPTIMAL_GAP = 1e-6
ROUNDING = 1e-11
"""Added to a bound for each unit of the terms summed: far more than floating point can lose."""
TIE = 1e-10
"""Utilities that differ by less for each unit of weight are equal."""


class Scheme(NamedTuple):
    """A feasible association. `moves` counts its chosen handovers."""

    link: Ints
    utility: float
    benched: Benched
    moves: int


class Ledger:
    """`upper` holds for schemes that serve the weights of `best`. No scheme beats `least_benched`."""

    def __init__(self, network: Network, gap: float) -> None:
        self._network = network
        self._gap = max(gap, OPTIMAL_GAP)
        self._total_weight = float(network.ues["weight"].sum())
        self.top_utility: Floats = np.maximum.reduceat(
            network.links["at_hi"][network.ue_links], network.ues["start"]
        )
        self.least_benched = NOBODY
        self.least_benched_in_all = 0.0
        self._bounded_parts: Sequence[Ints] = ()
        self.best = self._present = self._describe(seat(network, network.ues["present"].copy()))
        self.upper = self._plain_bound()

    @property
    def answer(self) -> Scheme:
        """The present association, unless the best one beats it by more than the gap asked for."""
        close = self.best.utility - self._present.utility <= math.log1p(self._gap) * self.served_weight
        return self._present if close and self._present.benched.equals(self.best.benched) else self.best

    @property
    def served_weight(self) -> float:
        return max(self._total_weight - sum(self.best.benched), 0.0)

    @property
    def weights_proved(self) -> bool:
        return not self.least_benched.beats(self.best.benched)

    @property
    def weight_in_doubt(self) -> float:
        """The most weight that another scheme could serve beyond `best`."""
        least, benched = self.least_benched, self.best.benched
        # The bound on the other UEs holds only where the attached ones are at theirs.
        others = least.other if benched.attached <= least.attached + WEIGHT_TOLERANCE else 0.0
        doubt = sum(benched) - max(least.attached + others, self.least_benched_in_all)
        return 0.0 if self.weights_proved else max(doubt, 0.0)

    @property
    def quotas(self) -> list[Quota]:
        """Where the unserved UEs are. Once the parts' bounds add up to `best`, each must be met exactly."""
        if self._bounded_parts and self.weights_proved:
            unserved = self.best.link == NONE
            return [Quota(ues, weigh(self._network, ues[unserved[ues]])) for ues in self._bounded_parts]
        return overall_quota(self._network, self.best.benched)

    @property
    def allowance(self) -> float:
        """How far the bound may end above the answer's utility, less a little for the final check."""
        return (math.log1p(self._gap) - 20 * TIE) * self.served_weight

    @property
    def excess(self) -> float:
        """How much nearer the bounds must come; 0 or less once the gap asked for is met."""
        return self.upper - self.answer.utility - self.allowance if (self.best.link != NONE).any() else 0.0

    def offer(self, seating: Seating) -> bool:
        """Keep a seating that serves more weight, has more utility, or has as much with fewer moves."""
        scheme, best = self._describe(seating), self.best
        if scheme.benched.beats(best.benched):
            self.best = scheme
            self.upper = self._plain_bound()
            return True
        gain, tie = scheme.utility - best.utility, TIE * self.served_weight
        better = gain > (0 if scheme.moves <= best.moves else tie) or (
            gain > -tie and scheme.moves < best.moves
        )
        if better and scheme.benched.equals(best.benched):
            self.best = scheme
        return self.best is scheme

    def tighten(self, bound: float, benched: Benched) -> None:
        """Take a bound on the schemes that leave `benched` unserved."""
        if benched.equals(self.best.benched):
            self.upper = min(self.upper, bound)

    def raise_least_benched(self, least: Benched, parts: Sequence[Ints] = ()) -> None:
        """Take a bound on the unserved weights, perhaps the sum of bounds on disjoint `parts` of the UEs."""
        if self.least_benched.beats(least):
            self.least_benched, self._bounded_parts = least, parts

    def _describe(self, seating: Seating) -> Scheme:
        benched = weigh(self._network, seating.link == NONE)
        return Scheme(seating.link.copy(), total_utility(seating), benched, int(seating.handovers[0]))

    def _plain_bound(self) -> float:
        """Every served UE alone on its best node."""
        top = self.top_utility
        bench = sum(group.bid(top).surplus for group in bench_classes(self._network, self.quotas))
        return float(top.sum() + bench + ROUNDING * (np.abs(top).sum() + self._total_weight))
