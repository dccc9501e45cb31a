"""What changed offsets would do to the UEs. Only those who could be affected are replayed."""

import numpy as np

from asra.offsets.kernels.records import CHECKED, FITTED, Acceptance, Hearing, Loads, Scratch
from asra.offsets.kernels.replay import resting_link, trace
from asra.offsets.kernels.utility import hand_over, move_terms
from utmax.arrays import NONE, Floats, Ints
from utmax.native.compiled import inline, step


@inline
def list_affected(
    hearing: Hearing, loads: Loads, relation: int, highest_db: float, scratch: Scratch, count: int
) -> int:
    """Add the UEs whose way could change at some offset up to `highest_db`. Returns the new count."""
    for entry in range(hearing.first_source[relation], hearing.first_source[relation + 1]):
        link = hearing.source_link[entry]
        if (
            hearing.target_dbm[entry] + highest_db >= loads.bar_dbm[link]
            and not scratch.listed[hearing.link_ue[link]]
        ):
            scratch.listed[hearing.link_ue[link]] = True
            scratch.ues[count] = hearing.link_ue[link]
            count += 1
    return count


@step
def gain_of(
    hearing: Hearing, loads: Loads, offset_db: Floats, ues: Ints, acceptance: Acceptance, scratch: Scratch
) -> float:
    """It is -inf if a UE that counts would not rest, or would rest below the floor."""
    gain, done = 0.0, 0
    for ue in ues:
        use, link = loads.use[ue], loads.rest[ue]
        if (use == FITTED and acceptance.on_fitted) or (use == CHECKED and acceptance.on_checked):
            link = resting_link(hearing, offset_db, ue)
        if link != loads.rest[ue]:
            if link == NONE or loads.below_floor[link]:
                gain = -np.inf
                break
            gain += hand_over(loads, loads.rest[ue], link)
            scratch.trial_link[done] = link
            done += 1
    for link in scratch.trial_link[:done]:
        move_terms(loads, link, loads.rest[hearing.link_ue[link]])
    return gain


@step
def keeps_floor(hearing: Hearing, loads: Loads, offset_db: Floats, ues: Ints) -> bool:
    """For the UEs of all samples, whatever their use."""
    for ue in ues:
        link = resting_link(hearing, offset_db, ue)
        if link == NONE or loads.below_floor[link]:
            return False
    return True


@step
def settle(hearing: Hearing, loads: Loads, offset_db: Floats, ues: Ints) -> None:
    for ue in ues:
        link = trace(hearing, offset_db, ue, loads.bar_dbm)
        if link != loads.rest[ue]:
            move_terms(loads, loads.rest[ue], link)
            loads.rest[ue] = link
