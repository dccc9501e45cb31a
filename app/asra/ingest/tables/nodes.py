"""A node table: a row for each node."""

import polars as pl

from asra.errors import InputError
from asra.ingest.cells import refuse_cells
from asra.ingest.intake import Intake
from asra.ingest.tables.bands import with_frequencies
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.identities import with_node_identities
from asra.ingest.tables.layout import Layout, UnknownTableError, show_headers
from asra.ingest.tables.technology import with_standards, without_older_rows
from asra.ingest.tables.values import Values


def read_nodes(grid: Grid, layout: Layout, intake: Intake) -> pl.DataFrame:
    if "id" not in layout.sources:
        advice = "say where it is with --column nodes.id=HEADER"
        raise UnknownTableError(f"has no column of node ids among {show_headers(grid.headers)}; {advice}")
    if grid.rows.is_empty():
        raise InputError("lists no nodes")
    grid = without_older_rows(grid, layout, intake)
    values = Values(grid, layout, intake)
    nodes = values.place()
    for field, sources in layout.sources.items():
        if len(sources) > 1:
            raise InputError("takes one column, or several joined as A+B", f"--column nodes.{field}")
        nodes = nodes.with_columns(values.read(field, sources[0]))
    nodes = with_node_identities(with_frequencies(nodes, values), "id", values)
    nodes = with_standards(nodes, "id", values, is_only=True)
    id_cells = grid.column(layout.sources["id"][0][0])
    refuse_cells(nodes["id"].is_null(), id_cells, grid.rows, "is not a node id")
    refuse_cells(~nodes["id"].is_first_distinct(), id_cells, grid.rows, "is a duplicate node id")
    values.warn_of_unused_columns()
    return nodes
