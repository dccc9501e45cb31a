"""The unserved UEs as one more subproblem: a knapsack that must hold exactly the weight that is unserved.

For any τ and any set B of that weight:  −price(B) ≤ τ·weight(B) + Σ max(0, −price − τ·weight).
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import Floats, Ints
from utmax.state.network import Network
from utmax.state.unserved import WEIGHT_TOLERANCE, UnservedGroup, may_be_unserved


class KnapsackSolution(NamedTuple):
    """`surplus` bounds −price(B). For each of `ues`: its `worth` −price − τ·weight, and the part `taken`."""

    ues: Ints
    surplus: float
    worth: Floats
    taken: Floats


class UnservedKnapsack:
    """The attached UEs, or the others, that could be among the unserved."""

    def __init__(self, network: Network, ues: Ints, unserved_weight: float) -> None:
        self._ues, self._weight, self._unserved_weight = ues, network.ues["weight"][ues], unserved_weight
        self._most = int(min(ues.size, unserved_weight / self._weight.min() + 2))

    def solve(self, prices: Floats) -> KnapsackSolution:
        """Take the cheapest UEs for their weight, as in a fractional knapsack."""
        ratio = prices[self._ues] / self._weight
        order = np.argpartition(ratio, self._most - 1)[: self._most]
        order = order[np.argsort(ratio[order], kind="stable")]
        weight = self._weight[order]
        filled = np.cumsum(weight)
        last_in = np.searchsorted(filled, self._unserved_weight - WEIGHT_TOLERANCE)
        first_out = np.searchsorted(filled, self._unserved_weight + WEIGHT_TOLERANCE)
        tau = -float(ratio[order[np.minimum([last_in, first_out], order.size - 1)]].mean())
        worth = -(ratio + tau) * self._weight
        taken = np.zeros(ratio.size)
        taken[order] = np.clip((self._unserved_weight - filled) / weight + 1, 0, 1)
        surplus = tau * self._unserved_weight + abs(tau) * WEIGHT_TOLERANCE + worth[worth > 0].sum()
        return KnapsackSolution(self._ues, float(surplus), worth, taken)


def unserved_knapsacks(network: Network, unserved_groups: list[UnservedGroup]) -> list[UnservedKnapsack]:
    """One for the attached UEs of each group and one for its others, if some of those are unserved."""
    classes = []
    for group in unserved_groups:
        ues = may_be_unserved(network, group)
        attached = network.ues["attached"][ues]
        for members, weight in zip((attached, ~attached), group.unserved, strict=True):
            if weight > 0:
                classes.append(UnservedKnapsack(network, ues[members], weight))
    return classes
