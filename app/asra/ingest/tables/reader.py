"""One table, of whatever file type, as reports."""

from collections.abc import Callable

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import Intake
from asra.ingest.reports import LISTED, READINGS, Reports
from asra.ingest.tables.grid import Grid, HeaderScore
from asra.ingest.tables.headers import UE_FIELDS
from asra.ingest.tables.layout import Layout, Vocabulary
from asra.ingest.tables.nodes import read_nodes
from asra.ingest.tables.readings import read_readings, read_ue_table

GridLoader = Callable[[HeaderScore | None, str | None], Grid]
"""Loads a file's table, given how to find its header (None if it has none) and the sheet to read."""


def read_node_table(load: GridLoader, intake: Intake) -> Reports:
    return _as_nodes(load(Vocabulary.of_nodes(intake).score, None), intake)


def read_table(load: GridLoader, intake: Intake, *, is_alone: bool) -> Reports:
    """Beside other files, a table may also be one of nodes or of UEs."""
    options, vocabulary = intake.options, Vocabulary.of_readings(intake)
    grid = load(None if options.no_header else vocabulary.score, options.sheet)
    if options.sheet is not None:
        intake.unmet_options.setdefault("--sheet", InputError("is only for xlsx workbooks", "--sheet"))
    layout = vocabulary.lay_out(grid.headers, intake)
    if is_alone:
        intake.refuse_unmet_options()
    elif not (layout.node_columns or any(field in layout.sources for field in READINGS)):
        if "kind" in layout.sources and not _names_ues(layout, grid):
            return _as_nodes(grid, intake)
        if _is_ue_table(layout, grid):
            return read_ue_table(grid, layout, intake)
    return read_readings(grid, layout, intake)


def _as_nodes(grid: Grid, intake: Intake) -> Reports:
    nodes = read_nodes(grid, Vocabulary.of_nodes(intake).lay_out(grid.headers, intake), intake)
    return Reports(nodes=nodes.with_columns(pl.lit(True).alias(LISTED)))


def _names_ues(layout: Layout, grid: Grid) -> bool:
    """In a node table, a column called MAC is the node's."""
    return "ue" in layout.sources and "mac" not in grid.headers[layout.sources["ue"][0][0]].lower()


def _is_ue_table(layout: Layout, grid: Grid) -> bool:
    """With an unknown column it may rather be a table of readings that needs --column."""
    all_known = len(layout.used_columns()) >= sum(map(bool, grid.headers))
    return "ue" in layout.sources and set(layout.sources) <= set(UE_FIELDS) and all_known
