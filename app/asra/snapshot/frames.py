"""A snapshot from polars frames, as the file readers make them."""

import numpy as np
import polars as pl

from asra.schema.snapshot import SnapshotHeader
from asra.snapshot.build import build_snapshot
from asra.snapshot.table import Column
from asra.snapshot.tables import SnapshotTables

_ORIGIN = ("file", "row")
_KEYS = ("id", "ue", "node")


def from_frames(
    nodes: pl.DataFrame, ues: pl.DataFrame, measurements: pl.DataFrame, header: SnapshotHeader | None = None
) -> SnapshotTables:
    """Columns have the contract's names, and null where a field is not given.

    A measurement names its `ue` and `node` by id. Columns `file` and `row`, in any frame, say where a row
    came from, for error messages.
    """
    frames = {"nodes": nodes, "ues": ues, "measurements": measurements}

    def locate(name: str, row: int) -> str | None:
        origin = frames[name].row(row, named=True)
        line = origin.get("row")
        return ", ".join(filter(None, (origin.get("file"), line and f"row {line}"))) or None

    ends = {
        "ue": _rows_of(measurements["ue"], ues["id"]),
        "node": _rows_of(measurements["node"], nodes["id"]),
    }
    readings = _columns(measurements.drop("ue", "node"))
    return build_snapshot(_columns(nodes), _columns(ues), {**ends, **readings}, header, locate)


def _rows_of(references: pl.Series, ids: pl.Series) -> Column:
    """Row numbers if every reference matches exactly. Otherwise the ids, for the slower search."""
    if ids.dtype == references.dtype == pl.String and ids.null_count() == 0 and not ids.is_duplicated().any():
        rows = references.replace_strict(ids, np.arange(len(ids)), default=None, return_dtype=pl.Int32)
        if rows.null_count() == 0:
            return rows.to_numpy()
    return references.to_list()


def _columns(frame: pl.DataFrame) -> dict[str, Column]:
    return {
        series.name: _column(series)
        for series in frame.iter_columns()
        if series.name in _KEYS or (series.name not in _ORIGIN and series.null_count() < len(series))
    }


def _column(series: pl.Series) -> Column:
    if series.dtype.is_numeric() or series.dtype == pl.Boolean:
        # In a Table NaN means "not given", so a NaN that was given must look like what it is: not finite.
        return series.cast(pl.Float64).fill_nan(np.inf).to_numpy()
    if series.dtype == pl.Datetime:
        return [time and time.isoformat() for time in series.to_list()]
    return series.to_list()
