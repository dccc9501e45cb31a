"""What the user should know about the input of a fit."""

from collections.abc import Iterable, Sequence

import numpy as np

from asra.errors import InputError
from asra.offsets.cells import Cells
from asra.offsets.kernels.records import CHECKED, FITTED, REPORTED, Offsets
from asra.offsets.limits import LISTED_CELLS
from asra.offsets.neighbours import Neighbours
from asra.offsets.reports import Reports
from asra.schema.base import PlanWarning
from asra.schema.offsets import OffsetSettings, SampleUse
from asra.snapshot.ranges import quote
from utmax.arrays import NONE, Flags

_ENOUGH_SAMPLES = 3
_ENOUGH_UES_A_CELL = 10
_EXAMPLES = 3


def merged(warnings: Iterable[PlanWarning]) -> list[PlanWarning]:
    """One for each code, under its first message, since each sample repeats the last one's."""
    by_code: dict[str, PlanWarning] = {}
    for warning in warnings:
        first = by_code.setdefault(warning.code, warning)
        if warning.message != first.message:
            by_code[warning.code] = first.model_copy(update={"count": first.count + warning.count})
    return list(by_code.values())


def sample_use(reports: Reports) -> SampleUse:
    counts = {}
    for name, use in (("fitted", FITTED), ("checked", CHECKED), ("reported", REPORTED)):
        counts[name] = sum(part.use == use for part in reports.parts)
        counts[f"{name}_ues"] = int(np.count_nonzero(reports.use == use))
    return SampleUse(**counts)


def sample_warnings(reports: Reports) -> list[PlanWarning]:
    warnings, samples = [], round(sum(part.fraction for part in reports.parts))
    if samples < _ENOUGH_SAMPLES:
        how = (
            "One sample is too few to show that offsets last: a third of its UEs were held out instead, "
            "and the loads are scaled up from them"
            if samples == 1
            else "Two samples are few: one was fitted on, and one held out"
        )
        message = f"{how}. Give {_ENOUGH_SAMPLES} or more, from the hours that the offsets are for."
        warnings.append(PlanWarning(code="few_samples", message=message, count=samples))
    checked = int(np.count_nonzero(reports.use == CHECKED))
    cells = np.count_nonzero(np.bincount(reports.link_cell[reports.start]))
    if checked < _ENOUGH_UES_A_CELL * cells:
        message = (
            f"Too few reports are held out to tell a gain from chance: {checked:,} for {cells:,} cells. "
            f"Give more samples, so that each cell has {_ENOUGH_UES_A_CELL} or more."
        )
        warnings.append(PlanWarning(code="few_reports", message=message, count=checked))
    return warnings


def relation_warnings(
    neighbours: Neighbours, start: Offsets, cells: Cells, settings: OffsetSettings, *, are_given: bool
) -> list[PlanWarning]:
    """Refuses given relations of which none is between two cells of the samples."""
    is_known = np.array([standard is not None for standard in cells.standards])
    is_given, joins_known = neighbours.row != NONE, is_known[start.source] & is_known[start.target]
    unknown = [cell for cell, known in zip(cells.ids, is_known, strict=True) if not known]
    if are_given and not (is_given & joins_known).any():
        message = f"no relation joins two cells of the samples, which are called {_examples(cells.ids)}"
        raise InputError(message, "relations")

    def warn(code: str, message: str, concerned: Flags) -> list[PlanWarning]:
        if not (rows := np.flatnonzero(concerned)).size:
            return []
        ends = zip(start.source[rows[:_EXAMPLES]], start.target[rows[:_EXAMPLES]], strict=True)
        named = ", ".join(f"{quote(cells.ids[one])} to {quote(cells.ids[other])}" for one, other in ends)
        more = f" and {len(rows) - _EXAMPLES:,} more" if len(rows) > _EXAMPLES else ""
        return [PlanWarning(code=code, message=f"{message}: {named}{more}.", count=len(rows))]

    is_heard = neighbours.heard > 0
    can_step = (start.lowest_db < start.highest_db) | (settings.max_step_db is not None)
    return [
        *warn(
            "unknown_cells",
            f"Relations name cells that are in no sample ({_examples(unknown)})",
            is_given & ~joins_known,
        ),
        *warn(
            "relations_missing",
            "Cells are heard together and have no relation; their offset stays 0, which can limit the others",
            is_heard & ~is_given & are_given,
        ),
        *warn(
            "ring_if_added",
            "The present offsets would close a ring if these pairs got a relation with no offset",
            np.isinf(start.allowance_db),
        ),
        *warn(
            "too_many_neighbours",
            f"A cell has over {LISTED_CELLS} neighbours on a carrier. The least heard stay as they are, "
            "which can hold the offsets between carriers far below what would gain most",
            neighbours.may_change & is_heard & ~can_step,
        ),
        *warn(
            "rings_opened",
            "The present offsets can hand UEs round for ever; lowered",
            start.db != start.present_db,
        ),
    ]


def _examples(ids: Sequence[str]) -> str:
    return ", ".join(map(quote, ids[:_EXAMPLES])) + (" and so on" if len(ids) > _EXAMPLES else "")
