"""One pass of local search: try each move at each step, and make the best that is safe and gains enough.

A trial replays only the UEs that pass the source of a changed relation and hear its target well enough to be
affected. So a pass costs time in proportion to the reports, however many cells there are.
"""

import numpy as np

from asra.offsets.kernels.records import Acceptance, Hearing, Loads, Moves, Offsets, Scratch
from asra.offsets.kernels.safety import keeps_return_margins, mend_potential
from asra.offsets.kernels.steps import put_back, rounded, stepped, try_step
from asra.offsets.kernels.trial import gain_of, keeps_floor, list_affected, settle
from utmax.arrays import Floats, Ints
from utmax.native.compiled import kernel, step


@kernel
def sweep(
    hearing: Hearing,
    loads: Loads,
    offsets: Offsets,
    moves: Moves,
    steps_db: Floats,
    acceptance: Acceptance,
    scratch: Scratch,
    gains: Floats,
) -> int:
    """Returns how many moves were made. `gains` gets each move's highest gain, whether safe or not."""
    made, changes, step_gain = 0, 0, scratch.step_gain
    for relation in range(len(offsets.db)):
        changes += offsets.db[relation] != offsets.present_db[relation]
    for move in range(len(gains)):
        first, end = moves.first[move], moves.first[move + 1]
        relations, signs = moves.relation[first:end], moves.sign[first:end]
        ues = scratch.ues[: _affected(hearing, loads, offsets, relations, signs, steps_db, scratch)]
        for trial in range(len(steps_db)):
            differs, added = try_step(offsets, relations, signs, steps_db[trial])
            step_gain[trial] = -np.inf
            if differs and (added <= 0 or changes + added <= acceptance.max_changes):
                gain = gain_of(hearing, loads, offsets.db, ues, acceptance, scratch)
                step_gain[trial] = gain - acceptance.change_cost * added
            put_back(offsets, relations)
        best = _highest(step_gain)
        gains[move] = step_gain[best]
        while step_gain[best] >= acceptance.least_gain:
            added = try_step(offsets, relations, signs, steps_db[best])[1]
            if (
                keeps_return_margins(offsets, relations)
                and keeps_floor(hearing, loads, offsets.db, ues)
                and mend_potential(offsets, relations, scratch.raised, scratch.former_db)
            ):
                for entry in range(len(relations)):
                    relation = relations[entry]
                    offsets.wanted_db[relation] = stepped(offsets, relation, signs[entry] * steps_db[best])
                settle(hearing, loads, offsets.db, ues)
                made, changes = made + 1, changes + added
                break
            put_back(offsets, relations)
            step_gain[best] = -np.inf
            best = _highest(step_gain)
    return made


@step
def _affected(
    hearing: Hearing,
    loads: Loads,
    offsets: Offsets,
    relations: Ints,
    signs: Floats,
    steps_db: Floats,
    scratch: Scratch,
) -> int:
    """List the UEs that any of the steps could affect, and count them."""
    count = 0
    for entry in range(len(relations)):
        relation = relations[entry]
        highest_db, differs = offsets.db[relation], False
        for step_db in steps_db:
            db = rounded(stepped(offsets, relation, signs[entry] * step_db))
            highest_db, differs = max(highest_db, db), differs or db != offsets.db[relation]
        if differs:
            count = list_affected(hearing, loads, relation, highest_db, scratch, count)
    for ue in scratch.ues[:count]:
        scratch.listed[ue] = False
    return count


@step
def _highest(values: Floats) -> int:
    best = 0
    for entry in range(len(values)):
        if values[entry] > values[best]:
            best = entry
    return best
