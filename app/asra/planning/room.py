"""Whether a node has room for one more UE."""

from typing import NamedTuple

from utmax.model.problem import SHARE_TOLERANCE


class Claim(NamedTuple):
    """What one UE asks of a node: its least and its largest share, and its weight."""

    lo: float
    hi: float
    weight: float


_NO_CLAIM = Claim(0.0, 0.0, 1.0)


class Room:
    """The UEs on one node. With either scheduler, a UE that leaves never makes the node infeasible."""

    def __init__(self, seats: int, budget: float, round_robin: bool) -> None:
        self._seats = seats
        self._budget = budget + SHARE_TOLERANCE
        self._round_robin = round_robin
        self._claims: dict[int, Claim] = {}
        self._least_total = 0.0

    def add(self, ue: int, claim: Claim) -> None:
        self._claims[ue] = claim
        self._least_total += claim.lo

    def remove(self, ue: int) -> None:
        self._least_total -= self._claims.pop(ue).lo

    def admits(self, claim: Claim) -> bool:
        return len(self._claims) < self._seats and self._shares_fit(claim)

    def is_feasible(self) -> bool:
        return len(self._claims) <= self._seats and self._shares_fit(_NO_CLAIM)

    def _shares_fit(self, extra: Claim) -> bool:
        least_total = self._least_total + extra.lo
        if least_total > self._budget:
            return False
        if not self._round_robin or least_total <= SHARE_TOLERANCE:
            return True
        # Round robin gives each UE min(weight·level, hi), so try the lowest level that meets every lo.
        claims = [*self._claims.values(), extra]
        level = max((lo - SHARE_TOLERANCE) / weight for lo, _, weight in claims)
        return sum(min(weight * level, hi) for _, hi, weight in claims) <= self._budget
