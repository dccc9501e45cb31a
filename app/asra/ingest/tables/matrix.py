"""A row for each UE, and a column of dBm for each node."""

import polars as pl

from asra.errors import InputError
from asra.ingest.cells import read_ids
from asra.ingest.intake import quote
from asra.ingest.reports import PLACE, POWER, Reports, optional, stack
from asra.ingest.tables.numbers import read_numbers
from asra.ingest.tables.values import Values

_BATCH_CELLS = 2_000_000
_WITH_UNIT = r"(?i)(\S)\s*[(\[]dbm[)\]]$"


def read_matrix(values: Values, ues: pl.DataFrame) -> Reports:
    grid, columns = values.grid, values.layout.node_columns
    headers = pl.Series("header", [grid.headers[column] for column in columns])
    headers = headers.str.replace(_WITH_UNIT, "${1}")
    ids = read_ids(headers, pl.Series([1] * len(columns))).fill_null(headers)
    if ids.is_duplicated().any():
        raise InputError(f"has two columns for node {quote(ids.filter(ids.is_duplicated())[0])}")
    step = _BATCH_CELLS // max(ues.height, 1) + 1
    batches = range(0, len(columns), step)
    heard = stack(_read_batch(values, columns[at : at + step], ids[at : at + step]) for at in batches)
    about_ue = ues.select(
        "ue", *PLACE, optional(ues, "measured_at", pl.Null), optional(ues, "age_s", pl.Null)
    )
    readings = about_ue[heard["position"]].with_columns(heard["node"], heard[POWER])
    return Reports(readings=readings, nodes=ids.to_frame("id").with_columns(file=pl.lit(grid.file)))


def _read_batch(values: Values, columns: list[int], ids: pl.Series) -> pl.DataFrame:
    """Many columns are read as one long one, since a matrix can have thousands."""
    grid, missing = values.grid, values.intake.options.missing
    cells = pl.concat([grid.cells.to_series(column).alias("cell") for column in columns])
    filled = (~cells.is_in(missing)).arg_true() if missing else cells.is_not_null().arg_true()
    positions = filled % max(len(grid.rows), 1)
    try:
        powers = read_numbers(cells.gather(filled), grid.rows.gather(positions), POWER, None, missing)
    except InputError:
        for column in columns:  # to name the column at fault
            read_numbers(grid.column(column), grid.rows, POWER, None, missing)
        raise
    nodes = ids.gather(filled // max(len(grid.rows), 1))
    heard = pl.DataFrame({"position": positions, "node": nodes, POWER: powers}).drop_nulls()
    values.intake.count_readings(heard.height)
    return heard
