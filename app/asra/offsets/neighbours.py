"""The relations between cells: those that are given, and every two cells that a UE hears together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from asra.errors import InputError, TooLargeError
from asra.offsets.cells import Cells
from asra.offsets.kernels.records import Hearing
from asra.offsets.reports import Reports
from asra.schema.offsets import Relation
from asra.snapshot.ranges import quote
from utmax.arrays import NONE, Flags, Floats, Ints

_MOST_PAIRS = 100_000_000
"""Of two readings by one UE. Each takes 8 bytes, and 40 while the table is built."""


@dataclass(frozen=True)
class Neighbours:
    """Arrays by relation, in the order of source, then target. Each relation has its reverse."""

    source: Ints
    target: Ints
    reverse: Ints
    present_db: Floats
    row: Ints
    """Its place among the given relations, or -1."""
    may_change: Flags
    heard: Ints
    """How many UEs hear both cells."""


def find_neighbours(
    reports: Reports, cells: Cells, given: Sequence[Relation] | None, hysteresis_db: float
) -> tuple[Neighbours, Hearing]:
    cell_count, link_cell = len(cells.ids), reports.link_cell.astype(np.int64)
    first_link = _firsts(np.bincount(reports.link_ue))
    first_pair, link, other = _pairs_of_links(first_link, reports.link_ue)
    given_key = _keys(given or (), cells)

    heard_by = csr_array(
        (np.ones(len(link_cell), np.int32), link_cell, first_link), (len(reports.use), cell_count)
    )
    together = (heard_by.T @ heard_by).tocoo()
    heard_key = (together.row.astype(np.int64) * cell_count + together.col)[together.row != together.col]
    key = np.unique(np.concatenate([heard_key, given_key, _reversed(given_key, cell_count)]))
    source, target = (each.astype(np.int32) for each in np.divmod(key, cell_count))

    row = np.full(len(key), NONE, np.int32)
    row[np.searchsorted(key, given_key)] = np.arange(len(given_key))
    rows = [(each.offset_db, each.ho_allowed, each.mlb_allowed) for each in given or ()]
    present_db, ho_allowed, mlb_allowed = np.array([*rows, (0, True, given is None)], np.float64)[row].T

    numbers = csr_array(
        (np.arange(1, len(key) + 1, dtype=np.int32), (source, target)), (cell_count, cell_count)
    )
    relation = numbers[link_cell[link], link_cell[other]] - 1
    distinct = relation != NONE
    by_relation = csr_array(
        (reports.rsrp_dbm[other[distinct]], (relation[distinct], link[distinct])), (len(key), len(link_cell))
    )
    relation[np.append(ho_allowed == 0, False)[relation]] = NONE
    neighbours = Neighbours(
        source,
        target,
        reverse=np.searchsorted(key, _reversed(key, cell_count)).astype(np.int32),
        present_db=present_db.copy(),
        row=row,
        may_change=(ho_allowed == 1) & (mlb_allowed == 1),
        heard=np.diff(by_relation.indptr).astype(np.int32),
    )
    first_source, source_link = by_relation.indptr.astype(np.int32), by_relation.indices.astype(np.int32)
    return neighbours, Hearing(
        hysteresis_db,
        first_link,
        reports.start,
        reports.link_ue,
        reports.rsrp_dbm,
        first_pair,
        relation.astype(np.int32),
        first_source,
        source_link,
        by_relation.data,
    )


def _firsts(counts: NDArray[np.integer]) -> Ints:
    return np.cumsum(np.insert(counts, 0, 0)).astype(np.int32)


def _pairs_of_links(first_link: Ints, link_ue: Ints) -> tuple[Ints, Ints, Ints]:
    """Each link with each link of the same UE, itself included; and where each link's pairs start."""
    counts = np.diff(first_link)[link_ue]
    if (total := int(counts.sum(dtype=np.int64))) > _MOST_PAIRS:
        message = (
            f"the UEs hear {total:,} pairs of cells, and the limit is {_MOST_PAIRS:,}; give fewer samples"
        )
        raise TooLargeError(message)
    first_pair = _firsts(counts)
    link = np.repeat(np.arange(len(link_ue), dtype=np.int32), counts)
    other = np.arange(total, dtype=np.int32) + np.repeat(first_link[link_ue] - first_pair[:-1], counts)
    return first_pair, link, other


def _keys(given: Sequence[Relation], cells: Cells) -> Ints:
    source = cells.index.find_all([each.source for each in given]).astype(np.int64)
    target = cells.index.find_all([each.target for each in given])
    key = source * len(cells.ids) + target
    repeated = np.ones(len(key), np.bool_)
    repeated[np.unique(key, return_index=True)[1]] = False
    for is_bad, fault in ((source == target, "joins a cell to itself"), (repeated, "is given twice")):
        for row in np.flatnonzero(is_bad)[:1]:
            name = f"the relation from {quote(given[row].source)} to {quote(given[row].target)}"
            raise InputError(f"{name} {fault}", f"relations[{row}]")
    return key


def _reversed(key: Ints, cell_count: int) -> Ints:
    source, target = np.divmod(key, cell_count)
    return np.asarray(target * cell_count + source)
