"""Local search on the full model, from any association."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from asra.planning.air.caution import BARRED, LEAST_GAIN, caution_of
from asra.planning.air.contention import Indices
from asra.planning.air.kernels.moves import move_ues, vacate
from asra.planning.air.kernels.records import MET, MOSTLY_LOST
from asra.planning.air.model import AirModel
from asra.planning.air.sharing import Sharing
from utmax import Problem, VerificationError
from utmax.arrays import NONE, Flags, Ints

_RATIONED_GAINS = (1.0, 0.3, 0.1, 0.03)  # under `max_handovers` the large gains go first
_BUSY_SHARE = 0.25  # of its peak rate; a radio may be rid of the UEs that want this much, and keep the rest
_UES_PER_CALL = 256  # between two looks at the clock


class Found(NamedTuple):
    """A feasible scheme. The score is the utility less the costs and penalties of `caution`."""

    weights: tuple[float, float]
    """Served among the UEs that have a serving node, and in all."""
    score: float
    link: Ints

    def beats(self, other: "Found", by: float = 0.0) -> bool:
        return (self.weights, self.score) > (other.weights, other.score + by)


def served_weights(problem: Problem, link: Ints) -> tuple[float, float]:
    served = link != NONE
    attached = served & (problem.serving_node != NONE)
    return math.fsum(problem.weight[attached].tolist()), math.fsum(problem.weight[served].tolist())


class Search:
    def __init__(self, sharing: Sharing, problem: Problem, is_over: Callable[[], bool]) -> None:
        self.problem, self.model, self._is_over = problem, AirModel(sharing, problem), is_over
        self.present = self.model.allocate(problem.present_link)
        self.caution = caution_of(sharing, problem, self.present)
        links = self.model.air.links
        links["bonus"] -= self.caution.cost
        links["unmet_penalty"], links["lost_penalty"] = self.caution.unmet_penalty, self.caution.lost_penalty
        self.shared_radios: list[int] = np.flatnonzero(sharing.meets).tolist()
        least_share = np.full(problem.ue_count, np.inf)
        np.minimum.at(least_share, problem.link_ue[problem.usable], problem.share_lo[problem.usable])
        # The order in which UEs are admitted: the attached, the heavy, and those that need little.
        order = np.lexsort((least_share, -problem.weight, problem.serving_node == NONE))
        self._order = order[np.isfinite(least_share[order])].astype(np.int32)

    def descend(self, link: Ints, *, thorough: bool = False, closed_radio: int = NONE) -> Found:
        """The local optimum that this association leads to, once it is made feasible."""
        air, best = self.model.air, self._repair(link)
        air.tally["closed_radio"] = closed_radio
        if closed_radio != NONE and vacate(air, closed_radio, 0.0, -math.inf):
            best = self._repair(air.ues["link"].copy())
        for least_gain in (*(_RATIONED_GAINS * (self.problem.max_handovers is not None)), LEAST_GAIN):
            while self._move_ues(least_gain, thorough) or self._vacate_radios(least_gain):
                # Trials settle only so far, so the sweep as a whole has to prove itself.
                found = self._repair(air.ues["link"].copy())
                if not found.beats(best):
                    self.model.carry_out(best.link)
                    break
                best = found
        air.tally["closed_radio"] = NONE
        return best

    def _move_ues(self, least_gain: float, thorough: bool) -> int:
        air, moved = self.model.air, 0
        unserved = air.ues["link"][self._order] == NONE
        for ues in (self._order[unserved], self._order[~unserved]):
            for start in range(0, ues.size, _UES_PER_CALL):
                if not self._is_over():
                    moved += move_ues(air, ues[start : start + _UES_PER_CALL], least_gain, thorough)
        return moved

    def _vacate_radios(self, least_gain: float) -> int:
        """A radio that falls quiet frees its contenders, which no single move shows."""
        air, needed = self.model.air, least_gain * self.problem.weight.max(initial=0)
        shares = (0.0, _BUSY_SHARE) if np.isfinite(self.problem.demand_mbps).any() else (0.0,)
        return sum(
            vacate(air, radio, least_share, needed)
            for radio in self.shared_radios
            for least_share in shares
            if not self._is_over()
        )

    def _repair(self, link: Ints) -> Found:
        found = self.trimmed(link) or self.trimmed(self.problem.present_link)
        if found is None:
            raise VerificationError("the pinned UEs are not feasible")
        return found

    def trimmed(self, link: Ints) -> Found | None:
        """The association without its barred moves, and without the UEs that do not fit.

        None if that leaves pinned UEs short. They may need another radio to keep their contender quiet.
        """
        problem = self.problem
        link = np.where(problem.pinned, problem.present_link, link)
        link[~np.append(problem.usable, False)[link]] = NONE
        if problem.max_handovers is not None:
            link[np.flatnonzero(np.append(problem.chosen, False)[link])[problem.max_handovers :]] = NONE
        while True:
            feasible = self.model.carry_out(link)
            if (barred := self._barred_movers(link)).size:
                link[barred] = problem.present_link[barred]
            elif feasible.all():
                return Found(served_weights(problem, link), float(self.model.air.load["score"].sum()), link)
            elif (dropped := self._last_admitted(link, feasible)).size:
                link[dropped] = NONE
            else:
                return None

    def _barred_movers(self, link: Ints) -> Indices:
        air, ues = self.model.air, np.flatnonzero(np.append(self.problem.chosen, False)[link])
        taken = link[ues]
        unmet = air.ues["rate_mbps"][ues] < MET * self.problem.demand_mbps[ues]
        unmet |= air.load["strained"][air.links["radio"][taken]]
        penalty = unmet * self.caution.unmet_penalty[taken]
        penalty += (air.ues["lost"][ues] > MOSTLY_LOST) * self.caution.lost_penalty[taken]
        return np.asarray(ues[penalty >= BARRED])

    def _last_admitted(self, link: Ints, feasible: Flags) -> Ints:
        """A quarter of the UEs of each infeasible radio. The next sweep admits again those that fit."""
        movable = self._order[(link != NONE)[self._order] & ~self.problem.pinned[self._order]][::-1]
        radio = self.model.air.links["radio"][link[movable]]
        by_radio = [movable[radio == crowded] for crowded in np.unique(radio[~feasible[radio]])]
        # Where only pinned UEs are short, the fault lies with other radios' UEs.
        return np.concatenate([ues[: (ues.size + 3) // 4] for ues in by_radio]) if by_radio else movable
