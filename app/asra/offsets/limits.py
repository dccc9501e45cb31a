"""What each offset may become, and offsets that keep all those limits."""

import numpy as np

from asra.errors import InputError
from asra.offsets.cells import Cells
from asra.offsets.kernels.records import HIGHEST_DB, LOWEST_DB, ROUNDED_DOWN_DB, Offsets
from asra.offsets.neighbours import Neighbours
from asra.offsets.rings import raise_potential
from asra.schema.offsets import OffsetSettings
from asra.snapshot.ranges import quote
from utmax.arrays import NONE, Flags, Floats

LISTED_CELLS = 32
"""The most that a measurement object lists: maxCellMeas in TS 36.331, maxNrofCellMeas in TS 38.331."""
# Keeps rings short of closing. A multiple of a power of two, like all potentials, so that sums are exact.
_RING_MARGIN_DB = 0.25
_TICKS_PER_DB = 64


def rounded_down(db: Floats) -> Floats:
    """To an allowed offset."""
    return np.asarray(
        ROUNDED_DOWN_DB[np.clip(np.floor(db), LOWEST_DB, HIGHEST_DB).astype(np.intp) - LOWEST_DB]
    )


def rounded_up(db: Floats) -> Floats:
    return 0.0 - rounded_down(-db)


def starting_offsets(neighbours: Neighbours, cells: Cells, settings: OffsetSettings) -> Offsets:
    """The present offsets, lowered where they close a ring."""
    source, target, present_db = neighbours.source, neighbours.target, neighbours.present_db
    step_db = np.inf if settings.max_step_db is None else settings.max_step_db
    reach_db = np.where(_may_change(neighbours, cells), step_db, 0.0)
    lowest_db, highest_db = rounded_up(present_db - reach_db), rounded_down(present_db + reach_db)

    hysteresis_db = np.floor(settings.hysteresis_db * _TICKS_PER_DB) / _TICKS_PER_DB
    db, counts, potential_db = _open_rings(neighbours, cells, lowest_db, hysteresis_db)
    if settings.max_changes is not None and (needed := np.sum(db != present_db)) > settings.max_changes:
        message = (
            f"the present offsets can hand UEs round for ever, and mending that takes {needed:,} changes"
        )
        raise InputError(message, "max_changes")

    allowance_db = np.where(counts, max(hysteresis_db - _RING_MARGIN_DB, 0.0), np.inf)
    with_margin_db, ring = raise_potential(source, target, db - allowance_db, potential_db)
    if ring:  # it is within the margin already, and may stay so
        allowance_db = np.maximum(allowance_db, db - potential_db[target] + potential_db[source])
    pair_limit_db = max(2 * settings.hysteresis_db - settings.return_margin_db, 0.0)
    return Offsets(
        db=db,
        wanted_db=db.copy(),
        potential_db=potential_db if ring else with_margin_db,
        allowance_db=allowance_db,
        present_db=present_db,
        earlier_db=present_db,
        lowest_db=lowest_db,
        highest_db=highest_db,
        pair_limit_db=np.maximum(db + db[neighbours.reverse], pair_limit_db),
        source=source,
        target=target,
        reverse=neighbours.reverse,
        first_relation=np.searchsorted(source, np.arange(len(cells.ids) + 1)).astype(np.int32),
    )


def nearest_safe(start: Offsets, wanted_db: Floats, potential_db: Floats, lowest_db: Floats) -> Offsets:
    """The wanted offsets, lowered to what a potential near the given one allows.

    `lowest_db` may be raised as far as the start's offsets, which are safe, so a potential always exists.
    """
    source, target = start.source, start.target
    potential_db = raise_potential(source, target, lowest_db - start.allowance_db, potential_db)[0]
    ceiling_db = np.minimum(
        potential_db[target] - potential_db[source] + start.allowance_db, start.highest_db
    )
    wanted_db = np.clip(wanted_db, lowest_db, np.floor(ceiling_db))
    while True:
        db = rounded_down(wanted_db)
        too_high = (db + db[start.reverse] > start.pair_limit_db) & (db > start.db)
        if not too_high.any():
            return start._replace(db=db, wanted_db=wanted_db, potential_db=potential_db)
        wanted_db[too_high] = db[too_high] - 1


def _may_change(neighbours: Neighbours, cells: Cells) -> Flags:
    """Of a cell's neighbours on one carrier, 32: those that have an offset, then those heard most."""
    group = neighbours.source.astype(np.int64) * len(cells.ids) + cells.carrier[neighbours.target]
    order = np.lexsort((-neighbours.heard, ~neighbours.may_change, neighbours.present_db == 0, group))
    rank = np.empty(len(order), np.intp)
    rank[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    return np.asarray(neighbours.may_change & (rank < LISTED_CELLS))


def _open_rings(
    neighbours: Neighbours, cells: Cells, lowest_db: Floats, hysteresis_db: float
) -> tuple[Floats, Flags, Floats]:
    """Lower the highest offset of each closed ring until none is left.

    Returns the offsets, which pairs count in rings, and a potential. A pair that the table lacks counts,
    since the OSS may add it at any time; but it forces no present offset down.
    """
    source, target, db = neighbours.source, neighbours.target, neighbours.present_db.copy()
    counts, potential_db = np.ones(len(db), np.bool_), np.zeros(len(cells.ids))
    while True:
        rise_db = np.where(counts, db - hysteresis_db, -np.inf)
        potential_db, ring = raise_potential(source, target, rise_db, potential_db)
        if not ring:
            return db, counts, raise_potential(source, target, rise_db, np.zeros(len(cells.ids)))[0]
        if absent := [pair for pair in ring if neighbours.row[pair] == NONE]:
            counts[absent[0]] = False
            continue
        if not (free := [relation for relation in ring if db[relation] > lowest_db[relation]]):
            path = " → ".join(quote(cells.ids[cell]) for cell in [*source[ring[:8]], target[ring[:8][-1]]])
            raise InputError(
                f"the present offsets can hand a UE round for ever ({path}), and the limits allow no change "
                "that stops it; check the hysteresis, or allow one of these relations to fall further",
                "relations",
            )
        highest = max(free, key=lambda relation: db[relation])
        excess_db = np.sum(db[ring] - hysteresis_db)
        db[highest] = max(lowest_db[highest], rounded_down(db[[highest]] - excess_db)[0])
