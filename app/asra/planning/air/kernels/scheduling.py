"""One radio's shares. The schedulers are those of `utmax.allocate`, with one level for all its SSIDs."""

import math

from asra.planning.air.kernels.csma import airtime_if_busy, rate_under_interference, share_limits
from asra.planning.air.kernels.records import MET, MOSTLY_LOST, Air
from utmax.arrays import Record
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import step

# In ns-3 a starved radio gets half the model's airtime, and small packets take twice their share.
_STARVED, _HEADROOM = 0.4, 4.0
_PRECISION = 1e-14


@step
def score_on(link: Record, rate_mbps: float, lost: float, strained: bool) -> float:
    """weight·(ln(β + rate) + bonus), less the penalties that a search has set."""
    if not link.beta_mbps + rate_mbps > 0:
        return -math.inf
    penalty = link.unmet_penalty * (strained or rate_mbps < MET * link.demand_mbps)
    penalty += link.lost_penalty * (lost > MOSTLY_LOST)
    return float(link.weight * (math.log(link.beta_mbps + rate_mbps) + link.bonus - penalty))


@step
def share_out(air: Air, index: int) -> None:
    """Work out the radio's load and its UEs' shares. An infeasible radio gives equal shares."""
    radio, load = air.radios[index], air.load[index]
    members = range(radio.member_start, radio.member_start + radio.count)
    least = wanted = idle = 0.0
    seated = True
    for slot in members:
        link = air.links[air.members[slot]]
        ue = air.ues[link.ue]
        ue.peak_mbps, ue.lost = rate_under_interference(
            link, radio.state, air.term_states, air.term_factors, air.probability
        )
        ue.lo, ue.hi = share_limits(link, ue.peak_mbps)
        ue.offset = link.beta_mbps / ue.peak_mbps
        least += ue.lo
        wanted += ue.hi
        idle += ue.hi * link.idle
        seated &= air.nodes[link.node].count <= air.nodes[link.node].seats

    load.airtime, load.least_share, load.price = airtime_if_busy(air, index), least, 0.0
    budget = load.airtime * radio.budget
    load.strained = load.airtime < _STARVED and budget < _HEADROOM * idle
    feasible = seated and least <= budget + SHARE_TOLERANCE
    planned = feasible and not radio.round_robin
    level = math.inf
    if wanted > budget:
        level = _find_level(air, radio, budget, planned)
        load.price = 1 / level
    elif radio.meets:
        load.airtime = wanted / radio.budget if radio.count else 0.0

    load.score = 0.0
    for slot in members:
        link = air.links[air.members[slot]]
        ue = air.ues[link.ue]
        ue.share = _share_at(ue, link.weight, level, planned)
        ue.rate_mbps = min(ue.peak_mbps * ue.share, link.cap_mbps)
        feasible &= ue.share >= ue.lo - SHARE_TOLERANCE
        load.score += score_on(link, ue.rate_mbps, ue.lost, load.strained)
    if not feasible:
        load.score = -math.inf


@step
def _share_at(ue: Record, weight: float, level: float, planned: bool) -> float:
    share = max(weight * level - ue.offset, ue.lo) if planned else weight * level
    return float(min(share, ue.hi))


@step
def _find_level(air: Air, radio: Record, budget: float, planned: bool) -> float:
    """Solve Σ share(level) = budget, which is piecewise linear, by Newton steps kept within a bracket."""
    members = range(radio.member_start, radio.member_start + radio.count)
    low = high = weights = 0.0
    for slot in members:
        link = air.links[air.members[slot]]
        ue = air.ues[link.ue]
        high = max(high, (ue.hi + planned * ue.offset) / link.weight)
        weights += link.weight
    level = min(budget / weights, high)
    for _ in range(200):
        excess, slope = -budget, 0.0
        for slot in members:
            link = air.links[air.members[slot]]
            ue = air.ues[link.ue]
            share = _share_at(ue, link.weight, level, planned)
            excess += share
            slope += link.weight * (share < ue.hi and (share > ue.lo or not planned))
        if abs(excess) <= _PRECISION * budget or high - low <= 1e-15 * high:
            break
        low, high = (low, level) if excess > 0 else (level, high)
        level -= excess / slope
        if not low < level < high:
            level = 0.5 * (low + high)
    return level
