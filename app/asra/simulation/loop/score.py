"""How well a rule did, on true rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean
from typing import Self

import numpy as np
from numpy.typing import NDArray

REVERSAL_ROUNDS = 3


@dataclass(frozen=True, kw_only=True)
class Score:
    """One round, or many. Rates are the busy UEs' at the end of a round, when its plan is at its oldest."""

    geometric_mean_mbps: float
    p5_mbps: float
    handovers: int
    reversals: int
    """Handovers undone within `REVERSAL_ROUNDS`, by the rule or by a UE that lost its new link."""
    reversals_by_rule: int
    failed_requests: int
    lost_links: int
    demand_met: float = 1.0
    """The part of the idle UEs that get all they want."""

    @property
    def reversed_part(self) -> float:
        return self.reversals / max(self.handovers, 1)

    @property
    def reversed_by_rule_part(self) -> float:
        return self.reversals_by_rule / max(self.handovers, 1)

    @classmethod
    def over(cls, scores: Sequence[Self]) -> Self:
        return cls(
            geometric_mean_mbps=geometric_mean(score.geometric_mean_mbps for score in scores),
            p5_mbps=fmean(score.p5_mbps for score in scores),
            handovers=sum(score.handovers for score in scores),
            reversals=sum(score.reversals for score in scores),
            reversals_by_rule=sum(score.reversals_by_rule for score in scores),
            failed_requests=sum(score.failed_requests for score in scores),
            lost_links=sum(score.lost_links for score in scores),
            demand_met=fmean(score.demand_met for score in scores),
        )


class ReversalCounter:
    """Remembers the last rounds' handovers, and counts each once if its UE comes back."""

    def __init__(self) -> None:
        self._recent: list[tuple[int, int, int]] = []

    def add_handovers(self, round_number: int, before: NDArray[np.intp], after: NDArray[np.intp]) -> int:
        moved = np.flatnonzero(before != after).tolist()
        self._recent += [(round_number, ue, int(before[ue])) for ue in moved]
        return len(moved)

    def count_returns(self, round_number: int, serving: NDArray[np.intp]) -> int:
        watched = [move for move in self._recent if round_number - move[0] <= REVERSAL_ROUNDS]
        self._recent = [(when, ue, source) for when, ue, source in watched if serving[ue] != source]
        return len(watched) - len(self._recent)
