"""Lower the Lagrangian bound by moving the UE prices against a subgradient.

A UE's component is 1 less the number of subproblems that take it. The bound holds at any prices, so the
steps decide only how tight it gets. Their lengths are Polyak's, or Rprop's (Riedmiller and Braun, 1993).
"""

import math

import numpy as np

from utmax.arrays import NONE, Floats
from utmax.dual.lagrangian import Lagrangian
from utmax.dual.subproblem.solving import push_prices, shift_prices
from utmax.state.incumbent import Multipliers

_FIRST_REACH = 0.02  # the most that a Polyak step moves a price: longer ones upset the neighbours
_MEMORY = 0.7  # of the direction, from one step to the next
_FASTER, _SLOWER = 1.1, 0.85  # on a stride; nearer 1 ends lower, but later
_AT_REST = 0.05  # a price with less direction stays, so that its nodes need no new solution
_STEPS_PER_HANDOVER_STEP = 5


class Subgradient:
    """Remembers the `best` prices so far. `strides` are Rprop's first, by default from the slacks."""

    def __init__(self, dual: Lagrangian, strides: Floats | None = None) -> None:
        self.dual = dual
        self._keep()
        self._reach = _FIRST_REACH
        self._direction = np.zeros(dual.prices.ue.size)
        self._strides = strides
        self._handover_stride = 0.02 * max(self.best.handover, 0.1)
        self._excess = self._last_excess = self._steps = 0

    def polyak_step(self) -> None:
        """Let each node move the prices that it disagrees on. Quick where the scheme is nearly the best."""
        dual = self.dual
        push = np.zeros(dual.prices.ue.size)
        push_prices(dual.network, dual.association, dual.prices, self._reach, push)
        for knapsack, slack in zip(
            dual.knapsack_solutions, dual.slacks()[dual.network.nodes.size :], strict=False
        ):
            direction = knapsack.taken - (dual.association.link[knapsack.ues] == NONE)
            push[knapsack.ues] += direction * min(1.5 * slack / max(direction @ direction, 1.0), self._reach)
        if not self._move(push):
            self._reach *= 0.6

    def rprop_step(self) -> None:
        """Raise the price of each UE that several nodes want, and lower it if none does.

        Each price has its own stride, which grows while it keeps its direction, as in Rprop. It needs
        no good scheme, and copes with nodes whose slacks differ by orders of magnitude.
        """
        if self._strides is None:
            self._strides = self._strides_from_slacks()
        slope = self._overdemand()
        turn = slope * self._direction
        self._strides *= np.where(turn > 0, _FASTER, np.where(turn < 0, _SLOWER, 1.0))
        self._direction = _MEMORY * self._direction + (1 - _MEMORY) * slope
        self._direction[(slope == 0) & (np.abs(self._direction) < _AT_REST)] = 0.0
        self._move_handover_price()
        self._move(self._strides * self._direction)

    def _strides_from_slacks(self) -> Floats:
        """Give each UE a stride that suits the largest disagreement among its nodes."""
        network, solutions = self.dual.network, self.dual.prices.solutions
        by_node = solutions["slack"] / np.maximum(solutions["changes"], 1)
        by_link = by_node[network.links["node"][network.ue_links]]
        by_ue = np.maximum.reduceat(by_link, network.ues["start"])
        return np.asarray(2.0 * np.maximum(by_ue, by_node.mean()))

    def restore(self) -> None:
        """Go back to the best prices, and solve every node there."""
        self.dual.set_prices(self.best.ue, self.best.handover)
        self.dual.evaluate()
        self._keep()
        self._reach = _FIRST_REACH

    def _move(self, push: Floats) -> bool:
        dual = self.dual
        shift_prices(dual.network, dual.association, dual.prices, push)
        if is_better := dual.evaluate() < self.best.bound:
            self._keep()
        return is_better

    def _keep(self) -> None:
        dual, unserved = self.dual, sum(knapsack.surplus for knapsack in self.dual.knapsack_solutions)
        self.best = Multipliers(dual.prices.ue.copy(), float(dual.prices.handover[0]), dual.bound, unserved)

    def _overdemand(self) -> Floats:
        """How much more than once each UE is wanted."""
        dual = self.dual
        slope = np.bincount(dual.network.links["ue"][dual.prices.wanted], minlength=dual.prices.ue.size) - 1.0
        for knapsack in dual.knapsack_solutions:
            slope[knapsack.ues] += knapsack.taken
        return np.asarray(slope)

    def _move_handover_price(self) -> None:
        """Only now and then, since it changes every node's solution."""
        network, prices = self.dual.network, self.dual.prices
        self._excess += int(np.count_nonzero(network.chosen & prices.wanted)) - network.max_handovers
        self._steps += 1
        if self._steps % _STEPS_PER_HANDOVER_STEP:
            return
        if self._excess > 0 or (self._excess < 0 and prices.handover[0] > 0):
            self._handover_stride *= 1.2 if self._excess * self._last_excess > 0 else 0.6
            price = prices.handover[0] + math.copysign(self._handover_stride, self._excess)
            self.dual.set_prices(prices.ue, max(price, 0.0))
        self._excess, self._last_excess = 0, self._excess
