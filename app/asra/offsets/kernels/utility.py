"""A cell's utility, Σ weight · ln rate, from four sums, so that moving one UE costs a few logarithms.

UEs are *busy* (they take all they get) or *met* (their demand fits in a fair share). With busy weight W,
met weight V, met shares D and budget B, water filling between the two classes gives

    s = min(1, V·B / ((V + W)·D))        utility = Σ own + V·ln s + W·ln((B − s·D) / W)

where a busy UE's own term is weight · ln(weight · peak rate), and a met one's weight · ln demand. This is
exact while no UE changes class. It only guides the search: every reported figure comes from `utmax.allocate`.
"""

import math

from asra.offsets.kernels.records import BUSY_WEIGHT, HEADS, MET_SHARE, MET_WEIGHT, OWN_UTILITY, Loads
from utmax.arrays import Floats
from utmax.native.compiled import inline, kernel, step

# Sums that should be 0 keep a rounding error. Weights are scaled to a mean of 1.
_NOTHING = 1e-9


@inline
def _slot_utility(loads: Loads, slot: int) -> float:
    totals, left = loads.totals, loads.budget[slot]
    busy, met, share = totals[slot, BUSY_WEIGHT], totals[slot, MET_WEIGHT], totals[slot, MET_SHARE]
    utility = totals[slot, OWN_UTILITY] - loads.seat_penalty * max(totals[slot, HEADS] - loads.seats[slot], 0)
    if met > _NOTHING:
        granted = min(share, left * met / (met + max(busy, 0.0)))
        if 0 < granted < share:
            utility += met * math.log(granted / share)
        left -= granted
    if busy > _NOTHING:
        utility += busy * math.log(max(left, _NOTHING) / busy)
    return float(utility)


@inline
def move_terms(loads: Loads, old: int, new: int) -> None:
    for column in range(OWN_UTILITY + 1):
        loads.totals[loads.slot[old], column] -= loads.terms[old, column]
        loads.totals[loads.slot[new], column] += loads.terms[new, column]


@step
def hand_over(loads: Loads, old: int, new: int) -> float:
    """Move one UE's terms between two of its links, and return the gain."""
    left, joined = loads.slot[old], loads.slot[new]
    before = _slot_utility(loads, left) + _slot_utility(loads, joined)
    move_terms(loads, old, new)
    return _slot_utility(loads, left) + _slot_utility(loads, joined) - before


@kernel
def add_up(loads: Loads, utility: Floats) -> None:
    """Set the totals from where the UEs rest, and give each slot's utility."""
    loads.totals.fill(0.0)
    for link in loads.rest:
        for column in range(OWN_UTILITY + 1):
            loads.totals[loads.slot[link], column] += loads.terms[link, column]
    for slot in range(len(utility)):
        utility[slot] = _slot_utility(loads, slot)
