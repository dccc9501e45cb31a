"""A table of measurements: a row for each reading, a row for each UE with its neighbours, or a matrix."""

from dataclasses import replace

import polars as pl

from asra.errors import InputError
from asra.ingest.cells import FLAGS, refuse_cells
from asra.ingest.intake import Intake, examples
from asra.ingest.limits import require_at_most
from asra.ingest.reports import ADVICE, NAME, PRESENCE, REPORTED, Reports
from asra.ingest.strays import sound_times
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.headers import UE_COLUMNS, header_key
from asra.ingest.tables.identities import with_serving_identities, with_ue_addresses
from asra.ingest.tables.layout import Layout
from asra.ingest.tables.links import link_reports, read_links
from asra.ingest.tables.marks import is_no_id, is_placeholder
from asra.ingest.tables.matrix import read_matrix
from asra.ingest.tables.slots import pair_up
from asra.ingest.tables.technology import without_older_rows
from asra.ingest.tables.values import Values

_SERVING_MARKS = (
    FLAGS
    | dict.fromkeys(["*", "✓", "serving", "connected", "associated"], True)
    | dict.fromkeys(["neighbour", "neighbor", "detected"], False)
)


def read_readings(grid: Grid, layout: Layout, intake: Intake) -> Reports:
    grid = _without_nameless_ues(without_older_rows(grid, layout, intake), layout, intake)
    slots = pair_up(layout, grid)
    values = Values(grid, layout, intake)
    ues = _read_ues(values)
    links = [read_links(values, slot, ues, is_only=len(slots) == 1) for slot in slots]
    if len(slots) == 1 and _has_streams_of_ues(links[0], values):
        ues = ues.with_columns(links[0].select(pl.col("streams").max().over("ue")))
        links = [links[0].with_columns(pl.col("streams").max().over("node"))]
    parts = link_reports(links, values) + ([read_matrix(values, ues)] if layout.node_columns else [])
    whole = Reports.joined(parts)
    readings, nodes = whole.readings, whole.nodes
    if slots and "serving" in ues.columns:
        ues = _with_serving(ues, links[0], nodes["id"], intake)
    if not layout.node_columns and len(slots) > 1 and "serving" not in ues.columns:
        ues = ues.with_columns(pl.lit("give --column serving=HEADER").alias(ADVICE))
    values.warn_of_unused_columns()
    if len(parts) > 1:
        # In the file's order, since of two equally new reports the later one counts.
        readings, nodes = (frame.sort("row", maintain_order=True) for frame in (readings, nodes))
    if (is_sound := sound_times(ues, intake)) is not None:
        readings, ues = readings.filter(is_sound), ues.filter(is_sound)
    if "measured_at" in ues:
        ues = ues.with_columns(pl.lit(REPORTED).alias(PRESENCE))
    return Reports(readings, ues, nodes)


def read_ue_table(grid: Grid, layout: Layout, intake: Intake) -> Reports:
    """Fields of UEs, such as weights, whose readings are in other files."""
    if "streams" in layout.sources:
        layout.sources.setdefault("ue_streams", layout.sources["streams"])
    return Reports(ues=_read_ues(Values(grid, layout, intake)))


def _without_nameless_ues(grid: Grid, layout: Layout, intake: Intake) -> Grid:
    """Reports under an id that means none are of many UEs."""
    match layout.sources.get("ue"):
        case [(*_, column)] if (is_none := is_no_id(grid.column(column), intake)).any():
            ids = grid.column(column).filter(is_none).unique(maintain_order=True)
            message = f"Rows with a UE id that means none were dropped: {examples(ids)}."
            intake.warn("report_without_ue", message, int(is_none.sum()))
            return replace(grid, cells=grid.cells.filter(~is_none), rows=grid.rows.filter(~is_none))
    return grid


def _has_streams_of_ues(links: pl.DataFrame, values: Values) -> bool:
    """A column called `streams` is the node's, unless it differs between the rows of one node."""
    sources = values.layout.sources
    if "streams" not in links or "ue_streams" in sources or "streams" in values.layout.chosen:
        return False
    varies = links.select((pl.col("streams").drop_nulls().n_unique().over("node") > 1).any()).item()
    if not varies or header_key(values.grid.headers[sources["streams"][0][0]]) != "streams":
        return False
    message = (
        "streams differs between the rows of one node, so it was read as each UE's, and a node got the most "
        "of its UEs. The headers ue_streams and node_streams say whose it is."
    )
    values.intake.warn("streams_of_ues", message)
    return True


def _read_ues(values: Values) -> pl.DataFrame:
    sources, intake = values.layout.sources, values.intake
    _check_ue_count(values)
    ues = values.place()
    for field in (field for field in UE_COLUMNS if field in sources):
        if len(sources[field]) > 1:
            raise InputError("takes one column, or several joined as A+B", f"--column {field}")
        ues = ues.with_columns(values.read(field, sources[field][0]).alias(UE_COLUMNS[field]))
    if "age_s" in sources and sources["age_s"][0]:
        ues = ues.with_columns(values.read("age_s", sources["age_s"][0]))
    if "ue" in sources:
        ues = with_ue_addresses(ues, values)
        refuse_cells(
            ues["ue"].is_null(), values.grid.column(sources["ue"][0][0]), ues["row"], "is not a UE id"
        )
        return ues
    message = "There is no ue column, so each row is a UE. If one holds UE ids, give --column ue=HEADER."
    intake.warn("ue_for_each_row", message, ues.height)
    numbers = pl.int_range(1, pl.len() + 1) + intake.unnamed_ues
    intake.unnamed_ues += ues.height
    return ues.with_columns(ue=pl.format("row-{}", numbers))


def _check_ue_count(values: Values) -> None:
    """Before the values are read, so that the refusal is quick."""
    grid, most = values.grid, values.intake.limits.max_ues
    count = len(grid.rows)
    if count > most and (sources := values.layout.sources.get("ue")):
        count = grid.cells.n_unique([str(column) for source in sources for column in source])
    require_at_most(most, count, "UEs")


def _with_serving(
    ues: pl.DataFrame, links: pl.DataFrame, node_ids: pl.Series, intake: Intake
) -> pl.DataFrame:
    """The column holds node ids, or flags that mark the serving node's own row."""
    serving, given = pl.col("serving"), ues["serving"].drop_nulls().unique()
    names = pl.concat([node_ids, links[NAME]]) if NAME in links else node_ids
    others = given.filter(~given.is_in(names.implode()))
    if len(others) and given.str.to_lowercase().is_in(list(_SERVING_MARKS)).all():
        marks = [mark for mark, is_serving in _SERVING_MARKS.items() if is_serving]
        return ues.with_columns(serving=pl.when(serving.str.to_lowercase().is_in(marks)).then(links["node"]))
    nobody = others.filter(
        is_no_id(others, intake) | others.to_frame().select(is_placeholder(serving, intake)).to_series()
    )
    if len(nobody):
        ues = ues.with_columns(pl.when(~serving.is_in(nobody.implode())).then(serving))
    return with_serving_identities(ues, links) if NAME in links else ues
