"""The groups of relations that the search changes together.

Each shifts a border: it raises the offsets one way across it, and lowers those the other way. A cell's bias
also upsets its balance with the other carriers of its sector, so sectors have moves of their own.
"""

import numpy as np
from numpy.typing import NDArray

from asra.offsets.kernels.records import Hearing, Moves, Offsets
from utmax.arrays import Flags, Floats, Ints

Numbers = NDArray[np.integer]


def find_sectors(offsets: Offsets, carrier: Ints, hearing: Hearing) -> Numbers:
    """For each cell, the one that is most often heard with it on the most common carrier; or itself."""
    on_common = carrier == np.bincount(carrier).argmax()
    across = np.flatnonzero(on_common[offsets.target] & ~on_common[offsets.source])
    rising = across[np.argsort(np.diff(hearing.first_source)[across], kind="stable")]
    sector = np.arange(len(carrier))
    sector[offsets.source[rising]] = offsets.target[rising]
    return sector


def outer_borders(offsets: Offsets, area: Numbers) -> Moves:
    """For each area, which is a set of cells: its whole border."""
    source, target = area[offsets.source], area[offsets.target]
    return _both_ways(offsets, target, source != target)


def carrier_borders(offsets: Offsets, carrier: Ints) -> Moves:
    """For each cell and carrier: its border with the cells of that carrier."""
    group = offsets.target.astype(np.int64) * len(carrier) + carrier[offsets.source]
    return _both_ways(offsets, group, np.ones(len(offsets.db), np.bool_))


def shared_borders(offsets: Offsets, area: Numbers, chosen: Flags | bool = True) -> Moves:
    """For each two areas: the border between them."""
    source, target = area[offsets.source], area[offsets.target]
    return _both_ways(offsets, source * len(area) + target, chosen & (source < target))


def single_relations(offsets: Offsets, chosen: Flags | bool = True) -> Moves:
    relations = np.flatnonzero(np.broadcast_to(chosen, len(offsets.db)))
    return _moves(offsets, relations, relations, np.ones(len(relations)))


def _both_ways(offsets: Offsets, group: Numbers, chosen: Flags) -> Moves:
    raised = np.flatnonzero(chosen)
    relations = np.concatenate([raised, offsets.reverse[raised]])
    return _moves(offsets, np.tile(group[raised], 2), relations, np.repeat([1.0, -1.0], len(raised)))


def _moves(offsets: Offsets, group: Numbers, relation: Numbers, sign: Floats) -> Moves:
    free = np.flatnonzero(offsets.lowest_db[relation] < offsets.highest_db[relation])
    order = free[np.argsort(group[free], kind="stable")]
    first = np.append(np.flatnonzero(np.diff(group[order], prepend=-1)), len(order))
    return Moves(first.astype(np.int32), relation[order].astype(np.int32), sign[order])
