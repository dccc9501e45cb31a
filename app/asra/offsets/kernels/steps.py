"""Stepping a move's offsets among the allowed values, and back."""

from asra.offsets.kernels.records import LOWEST_DB, ROUNDED_DOWN_DB, Offsets
from utmax.arrays import Floats, Ints
from utmax.native.compiled import inline, step

TAKE_BACK = 0.0
"""The step that returns a move's relations to `earlier_db`."""


@step
def try_step(offsets: Offsets, relations: Ints, signs: Floats, step_db: float) -> tuple[bool, int]:
    """Whether any offset now differs, and how many more relations differ from the present ones."""
    differs, added = False, 0
    for entry in range(len(relations)):
        relation = relations[entry]
        old_db, present_db = offsets.db[relation], offsets.present_db[relation]
        new_db = offsets.db[relation] = rounded(stepped(offsets, relation, signs[entry] * step_db))
        differs |= new_db != old_db
        added += int(new_db != present_db) - int(old_db != present_db)
    return differs, added


@step
def put_back(offsets: Offsets, relations: Ints) -> None:
    for relation in relations:
        offsets.db[relation] = rounded(offsets.wanted_db[relation])


@inline
def stepped(offsets: Offsets, relation: int, step_db: float) -> float:
    wanted_db = offsets.wanted_db[relation] + step_db
    if step_db == TAKE_BACK:
        wanted_db = offsets.earlier_db[relation]
    return float(min(max(wanted_db, offsets.lowest_db[relation]), offsets.highest_db[relation]))


@inline
def rounded(db: float) -> float:
    return float(ROUNDED_DOWN_DB[int(db) - LOWEST_DB])
