"""The Lagrangian bound. Relax "each UE has one node" by a price u, and the handover limit by ν ≥ 0:

    utility ≤ Σ u + ν·max_handovers + Σ over nodes of surplus + max over unserved sets B of −u(B)

A node's surplus is the most that utility less prices can be for any set that it can serve. In a scheme each
UE is on one node or in B, so the prices cancel, and each term is at most its maximum. That holds at any
prices (Fisher, *The Lagrangian relaxation method for solving integer programming problems*, 1981).
"""

import math

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.dual.probing import Losses, probe_links
from utmax.dual.subproblem.solving import SOLUTION, Prices, solve_subproblems
from utmax.dual.subproblem.workspace import workspace_for
from utmax.native.threads import share_out, thread_count
from utmax.state.association import Association
from utmax.state.incumbent import ROUNDING
from utmax.state.network import Network
from utmax.state.unserved import UnservedGroup, weigh
from utmax.state.unserved_knapsack import KnapsackSolution, unserved_knapsacks


class Lagrangian:
    """The bound at `prices`, for the `unserved_groups` of `association`. Nodes are solved to `precision`."""

    def __init__(
        self,
        network: Network,
        association: Association,
        unserved_groups: list[UnservedGroup],
        precision: float,
        stop: Flags,
    ) -> None:
        self.network, self.association, self.precision, self._stop = network, association, precision, stop
        self.unserved = weigh(network, association.link == NONE)
        solutions, wanted = np.zeros(network.nodes.size, SOLUTION), np.zeros(network.links.size, np.bool_)
        self.prices = Prices(np.zeros(network.ues.size), np.zeros(1), solutions, wanted)
        self.knapsack_solutions: list[KnapsackSolution] = []
        self.bound, self.rounding = math.inf, 0.0
        self._knapsacks = unserved_knapsacks(network, unserved_groups)
        self._workspaces = [workspace_for(network) for _ in range(thread_count())]

    def set_prices(self, ue: Floats, handover: float) -> None:
        self.prices.ue[:], self.prices.handover[0] = ue, handover
        self.prices.solutions["dirty"] = True

    def solve_nodes(self, nodes: Ints) -> None:
        """Find the best sets of these nodes."""

        def solve_some(thread: int, some: Ints) -> None:
            work = self._workspaces[thread]
            solve_subproblems(
                self.network, self.association, self.prices, self.precision, some, work, self._stop
            )

        share_out(nodes, len(self._workspaces), solve_some)

    def evaluate(self) -> float:
        """Bring `bound` up to date with the prices. It is infinite if the time ran out first."""
        network, prices = self.network, self.prices
        self.solve_nodes(np.flatnonzero(prices.solutions["dirty"]).astype(np.int32))
        self.knapsack_solutions = [group.solve(prices.ue) for group in self._knapsacks]
        handovers = prices.handover[0] * network.max_handovers
        self.rounding = ROUNDING * float(np.abs(prices.ue).sum() + handovers + network.ues.size)
        surplus = prices.solutions["surplus"].sum() + sum(
            knapsack.surplus for knapsack in self.knapsack_solutions
        )
        bound = float(prices.ue.sum() + handovers + surplus) + self.rounding
        self.bound = math.inf if self._stop[0] or math.isnan(bound) else bound
        return self.bound

    def slacks(self) -> Floats:
        """How far below its best surplus each node is, then each knapsack, then the handover limit."""
        prices, left_out = self.prices, self.association.link == NONE
        knapsacks = [
            knapsack.surplus + prices.ue[knapsack.ues][left_out[knapsack.ues]].sum()
            for knapsack in self.knapsack_solutions
        ]
        unused = prices.handover[0] * (self.network.max_handovers - self.association.handovers[0])
        return np.concatenate([prices.solutions["slack"], knapsacks, [unused]])

    def losses(self) -> Losses:
        """What it costs the bound to force each link in or out. Links not reached in time get 0."""
        network, room = self.network, float(self.slacks().sum())
        losses = Losses(
            np.zeros(network.links.size), np.zeros(network.links.size), 1.1 * room + 2 * self.precision
        )

        def probe(thread: int, nodes: Ints) -> None:
            work = self._workspaces[thread]
            probe_links(
                network, self.association, self.prices, losses, self.precision, nodes, work, self._stop
            )

        share_out(np.arange(network.nodes.size, dtype=np.int32), len(self._workspaces), probe)
        return losses
