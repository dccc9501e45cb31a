"""What the search holds against a link beyond the utility. All of it is 0 on the present association.

Amounts are for each unit of the UE's weight: 0.02 is 2 % of its rate. They were tuned in ns-3.

Without `neighbours`, radios that are assumed to contend may in truth be hidden. The search hedges by giving
both an even chance, in the logarithm of each link's rate, and asks more of every move.
"""

from typing import NamedTuple

import numpy as np

from asra.planning.air.kernels.records import MET, MOSTLY_LOST
from asra.planning.air.model import AirAllocation
from asra.planning.air.packing import idle_ues
from asra.planning.air.sharing import Sharing
from utmax import Problem
from utmax.arrays import Floats

# The model of the air is too rough to tell that a move for less is a gain.
_MOVE_COST, _MOVE_COST_ON_A_GUESS = 0.02, 0.15
# On any node, just above the least gain of the search, so that a move which gains nothing is taken back.
LEAST_GAIN, _LEAST_COST = 2e-3, 2.5e-3
_CHANCE_OF_HIDDEN = 0.5
_UNMET, _LOST, BARRED = 1.0, 1.5, 100.0


class Caution(NamedTuple):
    """By link."""

    cost: Floats
    unmet_penalty: Floats
    """If an idle UE gets less than its demand, or its radio is strained."""
    lost_penalty: Floats
    """If the link is lost for most of the time."""


def caution_of(sharing: Sharing, problem: Problem, present: AirAllocation) -> Caution:
    """An idle UE is never moved to where it is harmed, and harming one that stays has a price."""
    ue, serving = problem.link_ue, problem.present_link[problem.link_ue]
    on_air = sharing.meets[sharing.radios.of_node[problem.link_node]]
    idle = idle_ues(problem)[ue]
    already_unmet = (present.rate_mbps < problem.demand_mbps * MET)[ue]
    already_unmet |= present.strained[sharing.radios.of_node[problem.link_node[serving]]]
    already_unmet &= problem.can_stay[ue]
    already_lost = (serving == np.arange(ue.size)) & (present.lost > MOSTLY_LOST)
    barred = idle & problem.chosen

    radio_cost = np.where(sharing.meets, _MOVE_COST, _LEAST_COST)
    radio_cost[sharing.contention.pairs[sharing.contention.assumed]] = _MOVE_COST_ON_A_GUESS
    move_cost = radio_cost[sharing.radios.of_node[problem.link_node]]
    risk = _CHANCE_OF_HIDDEN * (sharing.exposure - sharing.exposure[serving] * problem.can_stay[ue])
    return Caution(
        # An idle UE gains nothing by a safer link as long as its own holds, so it is not moved for that.
        cost=np.where(problem.chosen, np.maximum(move_cost, move_cost[serving]), 0.0)
        + np.where(idle, np.maximum(risk, 0), risk),
        unmet_penalty=np.where(barred, BARRED, _UNMET) * (on_air & idle & ~already_unmet),
        lost_penalty=np.where(barred, BARRED, _LOST) * (on_air & ~already_lost),
    )
