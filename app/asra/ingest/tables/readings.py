"""A table of measurements: a row for each reading, a row for each UE with its neighbours, or a matrix."""

import polars as pl

from asra.errors import InputError
from asra.ingest.cells import FLAGS, NO_NUMBER, refuse_cells
from asra.ingest.intake import Intake
from asra.ingest.limits import require_at_most
from asra.ingest.reports import ADVICE, PLACE, READINGS, Reports, optional, without_repeats
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.headers import LINK_FIELDS, NODE_FIELDS, UE_FIELDS
from asra.ingest.tables.layout import Layout, Source, UnknownTableError, show_headers
from asra.ingest.tables.matrix import read_matrix
from asra.ingest.tables.values import Values

Slot = dict[str, Source]
"""The columns that tell of one node in each row."""
_SERVING_MARKS = (
    FLAGS
    | dict.fromkeys(["*", "✓", "serving", "connected", "associated"], True)
    | dict.fromkeys(["neighbour", "neighbor", "detected"], False)
)


def read_readings(grid: Grid, layout: Layout, intake: Intake) -> Reports:
    slots = _pair_up(layout, grid)
    values = Values(grid, layout, intake)
    ues = _read_ues(values)
    parts = [_read_slot(values, slot, ues, is_only=len(slots) == 1) for slot in slots]
    if layout.node_columns:
        parts.append(read_matrix(values, ues))
    links = Reports.joined(parts)
    if slots and "serving" in ues.columns:
        ues = ues.with_columns(
            _serving(ues, values.read("node", slots[0]["node"]), links.nodes["id"], intake)
        )
    if not layout.node_columns and len(slots) > 1 and "serving" not in ues.columns:
        message = "give --column serving=HEADER"
        ues = ues.with_columns(pl.lit(message).alias(ADVICE))
    values.warn_of_unused_columns()
    if len(parts) == 1:
        return Reports(links.readings, ues, links.nodes)
    # In the file's order, since of two equally new reports the later one counts.
    readings, nodes = (frame.sort("row", maintain_order=True) for frame in (links.readings, links.nodes))
    return Reports(readings, ues, nodes)


def read_ue_table(grid: Grid, layout: Layout, intake: Intake) -> Reports:
    """Fields of UEs, such as weights, whose readings are in other files."""
    return Reports(ues=_read_ues(Values(grid, layout, intake)))


def _pair_up(layout: Layout, grid: Grid) -> list[Slot]:
    """Pair the lists of headers up in order. Fields that have no place in the pairs leave the layout."""
    sources = layout.sources
    if "node" not in sources and "serving" in sources and not layout.node_columns:
        sources["node"] = sources["serving"]
    if "ue" not in sources and "measured_at" in sources:
        # A loosely named time is there only to order one UE's reports.
        header = grid.headers[sources["measured_at"][0][0]]
        if "measured_at" not in layout.chosen and not header.lower().startswith("measured"):
            del sources["measured_at"]
    is_complete = "node" in sources and any(field in sources for field in READINGS)
    if not is_complete and not layout.node_columns:
        lacking = "readings, such as rsrp_dbm or rssi_dbm," if "node" in sources else "node ids"
        headers = show_headers(grid.headers)
        raise UnknownTableError(f"has no column of {lacking} among {headers}; {_advice(layout, grid)}")
    count = len(sources["node"]) if is_complete else 0
    fields = [field for field in (*LINK_FIELDS, *NODE_FIELDS) if field in sources]
    for field in fields:
        if field == "age_s" and len(sources[field]) == 1:
            sources[field] *= max(count, 1)
        elif len(sources[field]) != count and field not in layout.chosen:
            del sources[field]
        elif len(sources[field]) != count:
            message = (
                f"lists {len(sources[field])} and --column node {count}; they pair up, and A,,C leaves a gap"
            )
            raise InputError(message, f"--column {field}")
    if count and not (all(sources["node"]) and any(field in sources for field in READINGS)):
        raise InputError(
            f"needs {count} columns of nodes, and a reading such as rsrp_dbm for each", "--column"
        )
    return [
        {field: sources[field][slot] for field in fields if field in sources and sources[field][slot]}
        for slot in range(count)
    ]


def _advice(layout: Layout, grid: Grid) -> str:
    if len(grid.headers) == 1:
        return "a table has commas, semicolons, tabs or bars between its cells"
    if "kind" in layout.sources and "ue" not in layout.sources:
        return "if it is a node table, give it as --nodes"
    if any(header.startswith("-") for header in grid.headers):
        return "if that row is data, give --no-header and --column ue=1 --column node=2 and so on"
    return (
        "say where fields are, as in --column ue=IMSI --column serving=Cell --column node=Cell,N1 "
        "--column rsrp_dbm=RSRP,N1_RSRP, or give --node-columns for a matrix"
    )


def _read_ues(values: Values) -> pl.DataFrame:
    sources, intake = values.layout.sources, values.intake
    _check_ue_count(values)
    ues = values.place()
    for field in (field for field in UE_FIELDS if field in sources):
        if len(sources[field]) > 1:
            raise InputError("takes one column, or several joined as A+B", f"--column {field}")
        ues = ues.with_columns(values.read(field, sources[field][0]))
    if "age_s" in sources and sources["age_s"][0]:
        ues = ues.with_columns(values.read("age_s", sources["age_s"][0]))
    if "ue" in sources:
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


def _read_slot(values: Values, slot: Slot, ues: pl.DataFrame, is_only: bool) -> Reports:
    intake = values.intake
    links = ues.select("ue", *PLACE, optional(ues, "measured_at", pl.Null))
    links = links.with_columns(values.read(field, source) for field, source in slot.items())
    links = links.with_columns(
        is_read=pl.any_horizontal(False, *(pl.col(each).is_not_null() for each in READINGS if each in slot))
    )
    is_named = pl.col("node").is_not_null()
    nameless = links["is_read"] & links["node"].is_null()
    if is_only:
        refuse_cells(nameless, values.grid.column(slot["node"][0]), links["row"], "is not a node id")
    intake.warn("reading_without_node", "Readings that name no node were dropped.", int(nameless.sum()))
    links = links.filter(is_named, pl.col("is_read") | ~_is_placeholder(pl.col("node"), intake))
    message = "Nodes named with an empty or missing reading were taken as not heard."
    intake.warn("reading_missing", message, int((~links["is_read"]).sum()))
    facts = [field for field in NODE_FIELDS if field in slot]
    nodes = links.select(pl.col("node").alias("id"), *facts, *PLACE)
    readings = links.filter("is_read").drop("is_read", *facts)
    intake.count_readings(readings.height)
    return Reports(readings=readings, nodes=without_repeats(nodes, ["id", *facts]))


def _serving(ues: pl.DataFrame, row_nodes: pl.Series, node_ids: pl.Series, intake: Intake) -> pl.Expr:
    """The column holds node ids, or flags that mark the serving node's own row."""
    serving = pl.col("serving")
    is_node = serving.is_in(node_ids.implode())
    word = serving.str.to_lowercase()
    if ues.select(serving.unique()).select(word.is_in(list(_SERVING_MARKS)).all() & ~is_node.all()).item():
        marks = [mark for mark, is_serving in _SERVING_MARKS.items() if is_serving]
        return pl.when(word.is_in(marks)).then(row_nodes).alias("serving")
    return pl.when(is_node | ~_is_placeholder(serving, intake)).then(serving)


def _is_placeholder(ids: pl.Expr, intake: Intake) -> pl.Expr:
    """Text such as `None` or a `--missing` value, which is an id only beside a reading."""
    return ids.str.to_lowercase().is_in([*NO_NUMBER, *(each.lower() for each in intake.options.missing)])
