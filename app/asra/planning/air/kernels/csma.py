"""Airtime and peak rates in the ideal CSMA network.

A state is a set of radios of which no two contend. Its probability is proportional to the product of their
access intensities ρ (Boorstyn, Kershenbaum, Maglaris and Sahin, 1987; Liew, Kai, Leung and Wong, 2010).
A radio that wants all it can get has ρ = 30, and any other the ρ that just carries its demand.

Radio i sends with probability θ = ρ·R / (1 + ρ·R), where R, the chance that its contenders would be quiet
without it, does not depend on its own ρ. So one θ gives R, and R gives the θ at any other ρ.
"""

from asra.planning.air.kernels.records import Air
from utmax.arrays import Floats, Ints, Record
from utmax.native.compiled import step

BUSY = 30.0
SILENT = 1e-20
"""Not 0, so that the rates which a silent radio would give are still defined."""

_SCALE = (BUSY + 1) / BUSY  # so that a lone busy radio has an airtime of 1


@step
def weigh_states(air: Air, block: Record) -> None:
    """From the ρ of the block's radios to `probability`: each state's weight plus that of its supersets."""
    probability, states, subsets = air.probability, air.states, air.subsets
    probability[block.state_start] = 1.0
    for state in range(block.state_start + 1, block.state_stop):
        probability[state] = probability[states[state, 0]] * air.load[states[state, 1]].intensity
    for pair in range(block.subset_start, block.subset_stop):
        probability[subsets[pair, 0]] += probability[subsets[pair, 1]]
    scale = 1 / probability[block.state_start]
    for state in range(block.state_start, block.state_stop):
        probability[state] *= scale


@step
def rate_under_interference(
    link: Record, own_state: int, term_states: Ints, term_factors: Floats, probability: Floats
) -> tuple[float, float]:
    """The link's mean peak rate while its radio sends, and the part of that time in which it is lost."""
    change_mbps = lost = 0.0
    for term in range(link.term_start, link.term_stop):
        chance = 1 / probability[own_state]
        for column in range(term_states.shape[1]):
            chance *= probability[term_states[term, column]]
        change_mbps += chance * term_factors[term, 0]
        lost += chance * term_factors[term, 1]
    return min(max(link.clear_mbps + change_mbps, link.worst_mbps), link.clear_mbps), lost


@step
def share_limits(link: Record, peak_mbps: float) -> tuple[float, float]:
    lo = max(link.min_share, link.floor_mbps / peak_mbps)
    return lo, max(lo, min(link.max_share, link.demand_mbps / peak_mbps))


@step
def intensity_needed(air: Air, index: int) -> float:
    """The ρ at which the radio carries what its UEs want, with the other radios as they are."""
    radio, wanted = air.radios[index], 0.0
    if radio.count == 0 or not radio.meets:
        return SILENT
    for slot in range(radio.member_start, radio.member_start + radio.count):
        link = air.links[air.members[slot]]
        rate = rate_under_interference(link, radio.state, air.term_states, air.term_factors, air.probability)
        wanted += share_limits(link, rate[0])[1]
        if wanted >= radio.budget:
            return BUSY
    sending = min(wanted / radio.budget / _left_by_other_blocks(air, radio), 1.0) / _SCALE
    return min(max(sending / (1 - sending) / _quiet(air, index), SILENT), BUSY)


@step
def airtime_if_busy(air: Air, index: int) -> float:
    """The most airtime that the radio could have, with the other radios' ρ as they are."""
    radio = air.radios[index]
    if not radio.meets:
        return 1.0
    odds = BUSY * _quiet(air, index)
    return min(_SCALE * odds / (1 + odds), 1.0) * _left_by_other_blocks(air, radio)


@step
def _quiet(air: Air, index: int) -> float:
    sending = air.probability[air.radios[index].state]
    return float(sending / (1 - sending) / air.load[index].intensity)


@step
def _left_by_other_blocks(air: Air, radio: Record) -> float:
    """1 / (1 + the airtime that its contenders in other blocks have there). See `blocks`."""
    taken = 0.0
    for cut in range(radio.cut_start, radio.cut_stop):
        taken += air.probability[air.cuts[cut]]
    return 1 / (1 + _SCALE * taken)
