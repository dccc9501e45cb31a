"""Who is on a radio while UEs come and go. Whether they fit is the rule of `utmax.model.room`."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asra.planning.association import Association
from utmax.arrays import Flags, Ints
from utmax.model.problem import RATE_FLOOR_PER_BETA, SHARE_TOLERANCE
from utmax.model.room import least_load


class Claim(NamedTuple):
    """What one UE asks: its least and its largest share, its weight, and a seat on one node."""

    lo: float
    hi: float
    weight: float
    node: int = 0


class Room:
    """The UEs on one radio. With either scheduler, a UE that leaves never makes it infeasible."""

    def __init__(self, seats: int | Sequence[int], budget: float, round_robin: bool) -> None:
        """`seats` are those of its one node, or of each node that a claim may name."""
        self._seats = [seats] if isinstance(seats, int) else seats
        self._budget = budget + SHARE_TOLERANCE
        self._round_robin = round_robin
        self._claims: dict[tuple[int, int], Claim] = {}
        self._seated: Counter[int] = Counter()
        self._least_total = 0.0

    def add(self, ue: int, claim: Claim) -> None:
        self._claims[ue, claim.node] = claim
        self._seated[claim.node] += 1
        self._least_total += claim.lo

    def remove(self, ue: int, node: int = 0) -> None:
        self._least_total -= self._claims.pop((ue, node)).lo
        self._seated[node] -= 1

    def admits(self, claim: Claim) -> bool:
        return self._seated[claim.node] < self._seats[claim.node] and self._shares_fit(claim)

    def is_feasible(self, node: int) -> bool:
        """Whether the shares fit, and the seats of this node. Another SSID may still be overfull."""
        return self._seated[node] <= self._seats[node] and self._shares_fit()

    def _shares_fit(self, *more: Claim) -> bool:
        least_total = self._least_total + sum(claim.lo for claim in more)
        if not self._round_robin or not SHARE_TOLERANCE < least_total <= self._budget:
            return least_total <= self._budget
        lo, hi, weight, _ = np.array([*self._claims.values(), *more]).T
        return bool(
            least_load(np.zeros(lo.size, np.int32), lo, hi, weight, np.ones(1, np.bool_))[0] <= self._budget
        )


class Capacity:
    """The rooms and claims of a network. On shared air they are those that this association leaves."""

    def __init__(self, association: Association, *, equal_shares: bool) -> None:
        problem, air = association.problem, association.air
        self._problem, self._seats = problem, problem.max_ues.tolist()
        self.radio_of_node = association.radio_of_node
        self._lo, self._hi = problem.share_lo, problem.share_hi
        self._budget, self._round_robin = np.zeros(problem.node_count), np.zeros(problem.node_count, np.bool_)
        airtime = 1.0 if air is None else air.most_airtime[self.radio_of_node]
        np.maximum.at(self._budget, self.radio_of_node, airtime * problem.budget)
        self._round_robin[self.radio_of_node] = problem.round_robin | equal_shares
        if air is not None:
            ue, node = problem.link_ue, problem.link_node
            floor_mbps = np.maximum(problem.min_rate_mbps[ue], RATE_FLOOR_PER_BETA * problem.beta_mbps[node])
            wanted = np.minimum(problem.max_share[node], problem.demand_mbps[ue] / air.peak_rate_mbps)
            self._lo = np.maximum(self._lo, floor_mbps / air.peak_rate_mbps)
            self._hi = np.maximum(self._lo, wanted)

    def empty_room(self, radio: int) -> Room:
        return Room(self._seats, float(self._budget[radio]), bool(self._round_robin[radio]))

    def radios(self, links: Ints) -> Ints:
        return self.radio_of_node[self._problem.link_node[links]].astype(np.int32)

    def claims(self, links: Ints) -> list[Claim]:
        problem = self._problem
        columns = (
            self._lo[links],
            self._hi[links],
            problem.weight[problem.link_ue[links]],
            problem.link_node[links],
        )
        return list(map(Claim, *(column.tolist() for column in columns)))

    def overfull(self, links: Ints) -> Flags:
        """For each radio: whether it is infeasible with all these links at once."""
        problem, weight = self._problem, self._problem.weight[self._problem.link_ue[links]]
        load = least_load(self.radios(links), self._lo[links], self._hi[links], weight, self._round_robin)
        overfull = load > self._budget
        seated = np.bincount(problem.link_node[links], minlength=problem.node_count)
        overfull[self.radio_of_node[seated > problem.max_ues]] = True
        return overfull
