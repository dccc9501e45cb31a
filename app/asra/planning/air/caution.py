"""What the search holds against a link beyond the utility. All of it is 0 on the present association.

So a scheme that scores better than the present one also has the higher utility. Amounts are for each unit
of the UE's weight: 0.02 is 2 % of its rate.
"""

from typing import NamedTuple

import numpy as np

from asra.planning.air.model import AirAllocation
from asra.planning.air.sharing import Sharing
from utmax import Problem
from utmax.arrays import NONE, Floats

MOSTLY_LOST = 0.5

# The model of the air is too rough to tell that a move for less is a gain.
_MOVE_COST = 0.02
# A UE is idle if it wants no more than this of its best link.
_IDLE_SHARE = 0.25
_UNMET, _LOST, _BARRED = 1.0, 1.5, 100.0


class Caution(NamedTuple):
    """By link."""

    cost: Floats
    unmet_penalty: Floats
    """If the UE gets less than its demand."""
    lost_penalty: Floats
    """If the link is lost for most of the time."""


def caution_of(sharing: Sharing, problem: Problem, present: AirAllocation) -> Caution:
    """An idle UE is never moved to where it is harmed, and harming one that stays has a price."""
    ue, serving = problem.link_ue, problem.present_link[problem.link_ue]
    on_air = sharing.meets[sharing.radios.of_node[problem.link_node]]
    best_mbps = np.zeros(problem.ue_count)
    np.maximum.at(best_mbps, ue, problem.peak_rate_mbps)
    idle = (problem.demand_mbps <= _IDLE_SHARE * best_mbps)[ue]
    already_unmet = (problem.can_stay & (present.rate_mbps < problem.demand_mbps * (1 - 1e-9)))[ue]
    already_lost = (serving == np.arange(ue.size)) & (present.lost > MOSTLY_LOST)
    barred = idle & problem.chosen
    return Caution(
        cost=_MOVE_COST * (problem.chosen & (on_air | ((serving != NONE) & on_air[serving]))),
        unmet_penalty=np.where(barred, _BARRED, _UNMET) * (on_air & idle & ~already_unmet),
        lost_penalty=np.where(barred, _BARRED, _LOST) * (on_air & ~already_lost),
    )
