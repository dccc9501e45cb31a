"""A JSON snapshot as reports, to combine it with other files."""

import polars as pl

from asra.ingest.reports import EXACT, LISTED, NEIGHBOURS, TIME, Reports, with_plain_macs
from asra.snapshot import SnapshotTables, Table
from asra.snapshot.times import epoch_seconds, with_zone

_IDS = ("id", "serving", "mac", "bssid")
_ID_LISTS = ("forbid", "prefer", "avoid")


def snapshot_reports(file: str, snapshot: SnapshotTables) -> Reports:
    time = snapshot.header.measured_at
    origin = {"file": pl.lit(file), "measured_at": _instant(pl.lit(time and with_zone(time).timestamp()))}
    nodes, ues = _frame(snapshot.nodes), _frame(snapshot.ues).rename({"id": "ue"})
    if snapshot.ues.has("last_handover_at"):
        seconds = [text and epoch_seconds(text) for text in snapshot.ues.texts("last_handover_at")]
        ues = ues.with_columns(last_handover_at=_instant(pl.lit(pl.Series(seconds, dtype=pl.Float64))))
    ends = pl.DataFrame(
        {
            "ue": ues["ue"].gather(snapshot.measurement_ue),
            "node": nodes["id"].gather(snapshot.measurement_node),
        }
    )
    return Reports(
        ends.with_columns(*_frame(snapshot.measurements).iter_columns(), pl.lit(True).alias(EXACT), **origin),
        ues.with_columns(**origin),
        nodes.with_columns(pl.lit(True).alias(LISTED), file=pl.lit(file)),
    )


def _instant(seconds: pl.Expr) -> pl.Expr:
    return (seconds.cast(pl.Float64) * 1e6).round().cast(pl.Int64).cast(TIME)


def _frame(table: Table) -> pl.DataFrame:
    types: dict[str, pl.DataType] = {
        "boolean": pl.Boolean(),
        "string": pl.String(),
        "array": pl.List(pl.String),
    }
    frame = pl.DataFrame(
        pl.Series(
            field,
            table.values(field),
            NEIGHBOURS if field == "neighbours" else types.get(table.specs[field].type, pl.Float64),
            strict=False,
        )
        for field in table.columns
    )
    return frame.with_columns(
        *(with_plain_macs(pl.col(field)).alias(field) for field in _IDS if table.columns.get(field)),
        *(pl.col(field).list.eval(with_plain_macs(pl.element())) for field in _ID_LISTS if field in frame),
    )
