"""The best scheme and the best bounds so far, in the network's scaled weights."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Ints
from utmax.state.association import Association, associate, copy_of, total_utility
from utmax.state.network import Network
from utmax.state.unserved import NOBODY, WEIGHT_TOLERANCE, UnservedGroup, UnservedWeight, one_group, weigh
from utmax.state.unserved_knapsack import unserved_knapsacks

OPTIMAL_GAP = 1e-6
ROUNDING = 1e-11
"""Added to a bound for each unit of the terms summed: far more than floating point can lose."""
TIE = 1e-10
"""Utilities that differ by less for each unit of weight are equal."""
CROWD = 300
"""With so many UEs unserved, a MILP has little hope of proving the last thousandth of the weight."""
_LAST_THOUSANDTH = 1e-3


class Scheme(NamedTuple):
    """A feasible association, which nobody may change."""

    association: Association
    utility: float
    unserved: UnservedWeight

    @property
    def link(self) -> Ints:
        return self.association.link

    @property
    def moves(self) -> int:
        """Its chosen handovers."""
        return int(self.association.handovers[0])


class Multipliers(NamedTuple):
    """UE prices and a handover price, and the `bound` that they prove.

    `unserved_term` is the one part of it that depends on the weights served.
    """

    ue: Floats
    handover: float
    bound: float
    unserved_term: float


class Incumbent:
    """`upper` and `multipliers` hold for the weights that `best` serves. None beats `least_unserved`."""

    def __init__(self, network: Network, gap: float) -> None:
        self._network = network
        self._gap = max(gap, OPTIMAL_GAP)
        self._total_weight = float(network.ues["weight"].sum())
        self.top_utility: Floats = np.maximum.reduceat(
            network.links["at_hi"][network.ue_links], network.ues["start"]
        )
        self.least_unserved = NOBODY
        self.least_unserved_in_all = 0.0
        self._bounded_parts: Sequence[Ints] = ()
        self.best = self._preferred = self._describe(associate(network, network.ues["present"].copy()))
        self.upper = self._plain_bound()
        self.multipliers: Multipliers | None = None

    @property
    def answer(self) -> Scheme:
        """The present or preferred association, unless `best` beats it by more than the gap asked for."""
        close = self.best.utility - self._preferred.utility <= math.log1p(self._gap) * self.served_weight
        return self._preferred if close and self._preferred.unserved.equals(self.best.unserved) else self.best

    @property
    def served_weight(self) -> float:
        return max(self._total_weight - sum(self.best.unserved), 0.0)

    @property
    def weights_proved(self) -> bool:
        return not self.least_unserved.beats(self.best.unserved)

    @property
    def weights_settled(self) -> bool:
        """Whether the weights are proved, or so nearly in a crowd that no more time should go on them."""
        return self.weights_proved or (
            self.weight_in_doubt <= _LAST_THOUSANDTH * self.served_weight
            and int(np.count_nonzero(self.best.link == NONE)) >= CROWD
        )

    @property
    def weight_in_doubt(self) -> float:
        """The most weight that another scheme could serve beyond `best`."""
        least, unserved = self.least_unserved, self.best.unserved
        # The bound on the other UEs holds only where the attached ones are at theirs.
        others = least.other if unserved.attached <= least.attached + WEIGHT_TOLERANCE else 0.0
        doubt = sum(unserved) - max(least.attached + others, self.least_unserved_in_all)
        return 0.0 if self.weights_proved else max(doubt, 0.0)

    @property
    def unserved_groups(self) -> list[UnservedGroup]:
        """Where the unserved UEs are. Once the parts' bounds add up to `best`, each must be met exactly."""
        if self._bounded_parts and self.weights_proved:
            left_out = self.best.link == NONE
            return [
                UnservedGroup(ues, weigh(self._network, ues[left_out[ues]])) for ues in self._bounded_parts
            ]
        return one_group(self._network, self.best.unserved)

    @property
    def allowance(self) -> float:
        """How far the bound may end above the answer's utility, less a little for the final check."""
        return (math.log1p(self._gap) - 20 * TIE) * self.served_weight

    @property
    def excess(self) -> float:
        """How much nearer the bounds must come; 0 or less once the gap asked for is met."""
        return self.upper - self.answer.utility - self.allowance if (self.best.link != NONE).any() else 0.0

    def offer(self, association: Association) -> bool:
        """Keep an association that serves more weight, has more utility, or has as much with fewer moves."""
        scheme, best = self._describe(association), self.best
        if scheme.unserved.beats(best.unserved):
            self.best = scheme
            self._restart_bounds()
            return True
        gain, tie = scheme.utility - best.utility, TIE * self.served_weight
        better = gain > (0 if scheme.moves <= best.moves else tie) or (
            gain > -tie and scheme.moves < best.moves
        )
        if better and scheme.unserved.equals(best.unserved):
            self.best = scheme
        return self.best is scheme

    def tighten(self, bound: float, unserved: UnservedWeight) -> None:
        """Take a bound on the schemes that leave `unserved` unserved."""
        if unserved.equals(self.best.unserved):
            self.upper = min(self.upper, bound)

    def tighten_by_prices(self, multipliers: Multipliers, unserved: UnservedWeight) -> None:
        """Take a Lagrangian bound, and keep its prices if it is the lowest."""
        lowest = math.inf if self.multipliers is None else self.multipliers.bound
        if unserved.equals(self.best.unserved) and multipliers.bound < lowest:
            self.upper, self.multipliers = min(self.upper, multipliers.bound), multipliers

    def prefer(self, association: Association) -> None:
        """Answer with this, which has fewer handovers, for as long as `best` is within the gap of it."""
        self._preferred = self._describe(association)

    def raise_least_unserved(self, least: UnservedWeight, parts: Sequence[Ints] = ()) -> None:
        """Take a bound on the unserved weights, perhaps the sum of bounds on disjoint `parts` of the UEs."""
        if self.least_unserved.beats(least):
            self.least_unserved, self._bounded_parts = least, parts

    def _describe(self, association: Association) -> Scheme:
        unserved = weigh(self._network, association.link == NONE)
        return Scheme(copy_of(association), total_utility(association), unserved)

    def _restart_bounds(self) -> None:
        """More weight is served. The prices still give a bound, with another term for the unserved."""
        old, self.upper, self.multipliers = self.multipliers, self._plain_bound(), None
        if old is not None:
            term = self._unserved_term(old.ue)
            renewed = old._replace(bound=old.bound - old.unserved_term + term, unserved_term=term)
            self.tighten_by_prices(renewed, self.best.unserved)

    def _plain_bound(self) -> float:
        """Every served UE alone on its best node."""
        top = self.top_utility
        margin = ROUNDING * (np.abs(top).sum() + self._total_weight)
        return float(top.sum() + self._unserved_term(top) + margin)

    def _unserved_term(self, ue_prices: Floats) -> float:
        knapsacks = unserved_knapsacks(self._network, self.unserved_groups)
        return sum(knapsack.solve(ue_prices).surplus for knapsack in knapsacks)
