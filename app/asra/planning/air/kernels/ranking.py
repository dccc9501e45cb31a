"""Which of a UE's links to try first: by their worth φ at their radios' prices, as things stand."""

import math

from asra.planning.air.kernels.csma import airtime_if_busy, rate_under_interference, share_limits
from asra.planning.air.kernels.records import Air
from asra.planning.air.kernels.scheduling import score_on
from utmax.arrays import NONE
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import step


@step
def rank_links(air: Air, index: int) -> int:
    """Set the `estimate` of each link of the UE: its worth, or −inf if closed. Returns how many are open."""
    ue, tally, count = air.ues[index], air.tally[0], 0
    handovers = tally.handovers - (ue.link != NONE and air.links[ue.link].chosen)
    for target in range(ue.start, ue.stop):
        link = air.links[target]
        link.estimate = -math.inf
        allowed = link.usable and target != ue.link and handovers + link.chosen <= tally.max_handovers
        if allowed and link.radio != tally.closed_radio and has_room(air, target):
            link.estimate = worth(air, target)
            count += link.estimate > -math.inf
    return count


@step
def next_link(air: Air, ue: int) -> int:
    best = int(air.ues[ue].start)
    for link in range(air.ues[ue].start, air.ues[ue].stop):
        if air.links[link].estimate > air.links[best].estimate:
            best = link
    return best


@step
def has_room(air: Air, target: int) -> bool:
    """False only where the link is sure not to fit, as things stand. A trial tells the rest."""
    link = air.links[target]
    here = air.ues[link.ue].link
    if air.nodes[link.node].count >= air.nodes[link.node].seats:
        return False
    least = air.load[link.radio].least_share + share_limits(link, link.clear_mbps)[0]
    same_radio = here != NONE and air.links[here].radio == link.radio
    return bool(same_radio or least <= air.radios[link.radio].budget + SHARE_TOLERANCE)


@step
def worth(air: Air, index: int) -> float:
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
