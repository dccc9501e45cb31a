"""The moves of the local search: one UE, a UE into another's seat, and all the UEs of a radio.

`ranking` proposes the moves. Only a trial on the full model decides.
"""

import math

import numpy as np

from asra.planning.air.kernels.ranking import has_room, next_link, rank_links, worth
from asra.planning.air.kernels.records import Air
from asra.planning.air.kernels.settling import EXACT, settle
from asra.planning.air.kernels.trial import enqueue, keep, move, undo
from utmax.arrays import NONE, Ints
from utmax.native.compiled import kernel, step

# Tolerances in ρ. A rough trial is several times as quick, and one that wins is settled closely.
_ROUGH, _CLOSE = 2e-3, 1e-6
_TRIALS_PER_UE = 3
# A UE that takes less than this of its radio hardly matters to other radios, and its price tells enough.
_SMALL_SHARE = 0.03


@kernel
def move_ues(air: Air, ues: Ints, least_gain: float, thorough: bool) -> int:
    """Give each UE in turn its best move, if that gains `least_gain` times its weight. Returns how many.

    An unserved UE takes any feasible link. A `thorough` search tries every link, and exchanges of seats.
    """
    moved = 0
    for ue in ues:
        if air.ues[ue].stop > air.ues[ue].start:
            here = air.ues[ue].link
            needed = -math.inf if here == NONE else least_gain * air.links[here].weight
            moved += _move_ue(air, ue, needed, thorough) or (thorough and _take_a_seat(air, ue, needed))
    return moved


@kernel
def vacate(air: Air, index: int, least_share: float, needed: float) -> bool:
    """Send the radio's UEs that want `least_share` or more elsewhere, if that gains more than `needed`."""
    radio, tally = air.radios[index], air.tally[0]
    closed, tally.closed_radio = tally.closed_radio, index
    for member in np.copy(air.members[radio.member_start : radio.member_start + radio.count]):
        link = air.links[member]
        if link.demand_mbps >= least_share * link.clear_mbps and rank_links(air, link.ue):
            move(air, link.ue, next_link(air, link.ue))
            settle(air, _ROUGH)
    tally.closed_radio = closed
    return _decide(air, needed)


@kernel
def try_move(air: Air, ue: int, link: int) -> tuple[float, float]:
    """The UE's rate if it alone took this link, and the gain in score, which is −inf if infeasible."""
    move(air, ue, link)
    gain = settle(air, EXACT)
    rate_mbps = air.ues[ue].rate_mbps
    undo(air)
    return rate_mbps, gain


@step
def _move_ue(air: Air, ue: int, needed: float, thorough: bool) -> bool:
    candidates = rank_links(air, ue)
    if not candidates:
        return False
    leaving = math.inf if thorough else _gain_of_leaving(air, ue)
    best, best_gain = NONE, needed
    for trial in range(candidates):
        link = next_link(air, ue)
        hopeless = leaving + air.links[link].estimate <= best_gain
        if hopeless or (trial >= _TRIALS_PER_UE and not thorough and best_gain > -math.inf):
            break
        air.links[link].estimate = -math.inf
        move(air, ue, link)
        gain = settle(air, _ROUGH)
        if gain > best_gain:
            best, best_gain = link, gain
        undo(air)
    if best != NONE:
        move(air, ue, best)
    return _decide(air, needed)


@step
def _take_a_seat(air: Air, ue: int, needed: float) -> bool:
    """Move the UE to a full node, and one of that node's UEs to its best other link."""
    for target in range(air.ues[ue].start, air.ues[ue].stop):
        link = air.links[target]
        if target == air.ues[ue].link or not link.usable or has_room(air, target):
            continue
        for other in range(air.ues.size):
            seat = air.ues[other].link
            if other == ue or seat == NONE or air.links[seat].node != link.node:
                continue
            move(air, ue, target)
            settle(air, _ROUGH)
            if rank_links(air, other):
                move(air, other, next_link(air, other))
            if _decide(air, needed):
                return True
    return False


@step
def _decide(air: Air, needed: float) -> bool:
    """Keep the moves on trial if they gain enough, and undo them if not."""
    tally = air.tally[0]
    gains = settle(air, _ROUGH) > needed and tally.moves > 0 and tally.handovers <= tally.max_handovers
    for position in range(tally.blocks * gains):
        enqueue(air, air.touched_blocks[position])
    if gains and settle(air, _CLOSE) > needed:
        keep(air)
        return True
    undo(air)
    return False


@step
def _gain_of_leaving(air: Air, ue: int) -> float:
    if air.ues[ue].link == NONE:
        return 0.0
    link = air.links[air.ues[ue].link]
    staying = worth(air, air.ues[ue].link)
    if not air.radios[link.radio].meets or link.demand_mbps < _SMALL_SHARE * link.worst_mbps:
        return -staying
    move(air, ue, NONE)
    gain = settle(air, _ROUGH)
    undo(air)
    return max(gain, -staying)
