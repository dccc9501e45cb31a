"""One table, of whatever file type, as reports."""

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import Intake
from asra.ingest.reports import LISTED, READINGS, Reports
from asra.ingest.tables.grid import Grid, GridLoader
from asra.ingest.tables.headers import UE_COLUMNS
from asra.ingest.tables.layout import Layout, Vocabulary
from asra.ingest.tables.nodes import read_nodes
from asra.ingest.tables.readings import read_readings, read_ue_table


def read_node_table(load: GridLoader, intake: Intake) -> Reports:
    sheet = intake.options.nodes_sheet
    try:
        grid = load(Vocabulary.of_nodes(intake).score, sheet)
    except InputError as error:
        raise type(error)(error.message.replace("with --sheet", "with --nodes-sheet"), error.place) from None
    _note_sheet("--nodes-sheet", sheet, grid, intake)
    return _as_nodes(grid, intake)


def read_table(load: GridLoader, intake: Intake, *, is_alone: bool) -> Reports:
    """Beside other files, a table may also be one of nodes or of UEs."""
    options, vocabulary = intake.options, Vocabulary.of_readings(intake)
    grid = load(None if options.no_header else vocabulary.score, options.sheet)
    _note_sheet("--sheet", options.sheet, grid, intake)
    layout = vocabulary.lay_out(grid.headers, intake)
    if is_alone:
        intake.refuse_unmet_options()
    elif not (layout.node_columns or any(field in layout.sources for field in READINGS)):
        if "kind" in layout.sources and not _names_ues(layout, grid):
            return _as_nodes(grid, intake)
        if _is_ue_table(layout, grid):
            return read_ue_table(grid, layout, intake)
    return read_readings(grid, layout, intake)


def _note_sheet(option: str, sheet: str | None, grid: Grid, intake: Intake) -> None:
    if sheet is not None and grid.is_sheet:
        intake.unmet_options[option] = None
    elif sheet is not None:
        intake.unmet_options.setdefault(option, InputError("is only for xlsx workbooks", option))


def _as_nodes(grid: Grid, intake: Intake) -> Reports:
    nodes = read_nodes(grid, Vocabulary.of_nodes(intake).lay_out(grid.headers, intake), intake)
    return Reports(nodes=nodes.with_columns(pl.lit(True).alias(LISTED)))


def _names_ues(layout: Layout, grid: Grid) -> bool:
    """In a node table, a column called MAC is the node's."""
    return "ue" in layout.sources and "mac" not in grid.headers[layout.sources["ue"][0][0]].lower()


def _is_ue_table(layout: Layout, grid: Grid) -> bool:
    """With an unknown column it may rather be a table of readings that needs --column."""
    all_known = len(layout.used_columns()) >= sum(map(bool, grid.headers))
    return "ue" in layout.sources and set(layout.sources) <= {*UE_COLUMNS, "streams"} and all_known
