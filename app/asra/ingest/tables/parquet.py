"""Parquet files. Their values become text, so that they pass the same checks as any other table's."""

import io

import polars as pl

from asra.errors import MalformedError
from asra.ingest.intake import Intake
from asra.ingest.tables.grid import Grid, HeaderScore, make_grid

_CELLS_PER_BYTE = 100


def read_parquet(
    file: str, content: bytes, intake: Intake, score: HeaderScore | None, sheet: str | None
) -> Grid:
    try:
        table = pl.scan_parquet(io.BytesIO(content))
        schema = table.collect_schema()
        rows = table.select(pl.len()).collect().item()
        intake.limits.check_table(rows, len(schema))
        intake.limits.check_fill(rows * len(schema), _CELLS_PER_BYTE * len(content))
        if not schema:
            raise MalformedError("is empty")
        cells = table.with_columns(
            _as_text(pl.nth(position), dtype) for position, dtype in enumerate(schema.dtypes())
        ).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise MalformedError(f"is a damaged Parquet file: {str(error).partition(chr(10))[0]}") from None
    # So far a text that repeats is held once, and trimming would copy it.
    text_bytes = sum(cells.select(pl.all().str.len_bytes().cast(pl.Int64).sum()).row(0))
    intake.limits.check_unpacked(text_bytes, len(content))
    return make_grid(file, schema.names() if score else None, cells, 1, intake)


def _as_text(column: pl.Expr, dtype: object) -> pl.Expr:
    if isinstance(dtype, pl.Float32 | pl.Float64):
        # pandas stores whole-number ids as floats once a column has a gap.
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if isinstance(dtype, pl.List) and not dtype.inner.is_nested():
        return column.cast(pl.List(pl.String)).list.join(";")
    if isinstance(dtype, pl.List) and isinstance(dtype.inner, pl.Struct):
        items = column.list.eval(pl.element().struct.json_encode()).list.join(",")
        return pl.format("[{}]", items).name.keep()
    if isinstance(dtype, pl.Duration):
        return (column.dt.total_microseconds() / 1e6).cast(pl.String)
    if isinstance(dtype, pl.List | pl.Array | pl.Struct):
        return pl.when(column.is_not_null()).then(pl.lit("(nested value)")).name.keep()
    return column.cast(pl.String, strict=False)
