"""The moves of the local search: one UE, a UE into another's seat, and all the UEs of a radio.

A link's worth φ at its radio's price ranks the moves. Only a trial on the full model decides.
"""

import math

import numpy as np

from asra.planning.air.kernels.csma import airtime_if_busy, rate_under_interference, share_limits
from asra.planning.air.kernels.records import Air
from asra.planning.air.kernels.scheduling import score_on
from asra.planning.air.kernels.trial import EXACT, enqueue, keep, move, settle, undo
from utmax.arrays import NONE, Ints
from utmax.model.problem import SHARE_TOLERANCE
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
        if link.demand_mbps >= least_share * link.clear_mbps and _rank_links(air, link.ue):
            move(air, link.ue, _next_link(air, link.ue))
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
    candidates = _rank_links(air, ue)
    if not candidates:
        return False
    leaving = math.inf if thorough else _gain_of_leaving(air, ue)
    best, best_gain = NONE, needed
    for trial in range(candidates):
        link = _next_link(air, ue)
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
        if target == air.ues[ue].link or not link.usable or _has_room(air, target):
            continue
        for other in range(air.ues.size):
            seat = air.ues[other].link
            if other == ue or seat == NONE or air.links[seat].node != link.node:
                continue
            move(air, ue, target)
            settle(air, _ROUGH)
            if _rank_links(air, other):
                move(air, other, _next_link(air, other))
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
    worth = _worth(air, air.ues[ue].link)
    if not air.radios[link.radio].meets or link.demand_mbps < _SMALL_SHARE * link.worst_mbps:
        return -worth
    move(air, ue, NONE)
    gain = settle(air, _ROUGH)
    undo(air)
    return max(gain, -worth)


@step
def _rank_links(air: Air, index: int) -> int:
    """Set the `estimate` of each link of the UE: its worth, or −inf if closed. Returns how many are open."""
    ue, tally, count = air.ues[index], air.tally[0], 0
    handovers = tally.handovers - (ue.link != NONE and air.links[ue.link].chosen)
    for target in range(ue.start, ue.stop):
        link = air.links[target]
        link.estimate = -math.inf
        allowed = link.usable and target != ue.link and handovers + link.chosen <= tally.max_handovers
        if allowed and link.radio != tally.closed_radio and _has_room(air, target):
            link.estimate = _worth(air, target)
            count += link.estimate > -math.inf
    return count


@step
def _next_link(air: Air, ue: int) -> int:
    best = int(air.ues[ue].start)
    for link in range(air.ues[ue].start, air.ues[ue].stop):
        if air.links[link].estimate > air.links[best].estimate:
            best = link
    return best


@step
def _has_room(air: Air, target: int) -> bool:
    """False only where the link is sure not to fit, as things stand. A trial tells the rest."""
    link = air.links[target]
    here = air.ues[link.ue].link
    if air.nodes[link.node].count >= air.nodes[link.node].seats:
        return False
    least = air.load[link.radio].least_share + share_limits(link, link.clear_mbps)[0]
    same_radio = here != NONE and air.links[here].radio == link.radio
    return bool(same_radio or least <= air.radios[link.radio].budget + SHARE_TOLERANCE)


@step
def _worth(air: Air, index: int) -> float:
    """φ = max over the shares y of score(y) − price·y."""
    link = air.links[index]
    radio, price = air.radios[link.radio], min(air.load[link.radio].price, 1e30)
    peak_mbps, lost = rate_under_interference(
        link, radio.state, air.term_states, air.term_factors, air.probability
    )
    lo, hi = share_limits(link, peak_mbps)
    budget = airtime_if_busy(air, link.radio) * radio.budget
    share = max(min(link.weight / price - link.beta_mbps / peak_mbps, hi, budget), lo)
    rate_mbps = min(peak_mbps * share, link.cap_mbps)
    return float(score_on(link, rate_mbps, lost, air.load[link.radio].strained) - price * share)
