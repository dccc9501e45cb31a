"""A batch of MRO rows as typed columns."""

import polars as pl

from asra.ingest.cells import NO_NUMBER
from asra.ingest.intake import Intake
from asra.ingest.mro.stream import OBJECT_FIELDS, SERVING_RSRP, Batch
from asra.ingest.reports import refuse_first
from asra.ingest.times import with_times

CELLS_PER_ENB = 256
_NEIGHBOUR_PREFIXES = ("ltenc", "ltefddnc", "ltetddnc")
_RANGES = {"rsrp": (-17, 97, "an RSRP index"), "earfcn": (0, 262_143, "an EARFCN"), "pci": (0, 503, "a PCI")}
_NO_UE = ["", "-1", str(2**32 - 1), *NO_NUMBER]
_OBJECT_ID = r"^\s*(?<first>[0-9]{1,9})(?:[-_](?<second>[0-9]{1,3}))?\s*(?::|$)"


def read_batch(batch: Batch, intake: Intake) -> tuple[pl.DataFrame, pl.DataFrame]:
    """What each object says of its serving cell, and each row of a neighbour."""
    rows = pl.DataFrame({"owner": batch.owners, "line": batch.lines, "text": batch.texts})
    names = ["file", "enb", *OBJECT_FIELDS]
    objects = pl.DataFrame(
        pl.Series(name, column, pl.String)
        for name, column in zip(names, zip(*batch.objects, strict=True), strict=True)
    )
    rows = rows.with_columns(_words(rows["text"]), objects["file"].gather(rows["owner"]))
    rows = rows.with_columns(count=pl.col("text").list.len())
    message = f"<v> has {{count}} values, and <smr> names {len(batch.columns)}"
    refuse_first(rows.filter(pl.col("count") != len(batch.columns)), message)

    serving = _read_cell(rows, batch.columns, SERVING_RSRP.removesuffix("rsrp"))
    serving = serving.group_by("owner", maintain_order=True).agg(pl.all().first(ignore_nulls=True))
    objects = with_times(_identify(objects.hstack(serving), intake), intake)
    prefixes = [each for each in _NEIGHBOUR_PREFIXES if f"{each}rsrp" in batch.columns] or ["ltenc"]
    neighbours = pl.concat(_read_cell(rows, batch.columns, prefix) for prefix in prefixes)
    about = objects.select("owner", "ue", "file", "measured_at", serving_eci="eci")
    heard = neighbours.drop_nulls("rsrp").join(about, on="owner").sort("owner", "line", maintain_order=True)
    intake.count_readings(objects.height + heard.height)
    return objects.drop("owner", "time"), heard.drop("owner", "line")


def _words(texts: pl.Series) -> pl.Series:
    """Splitting at single spaces is several times as quick as a pattern."""
    texts = texts.str.strip_chars()
    return (
        texts.str.extract_all(r"\S+") if texts.str.contains(r"[^\S ]|  |^$").any() else texts.str.split(" ")
    )


def _read_cell(rows: pl.DataFrame, columns: list[str], prefix: str) -> pl.DataFrame:
    return rows.select("owner", "line").with_columns(
        _read_column(rows, columns.index(prefix + field), field)
        if prefix + field in columns
        else pl.lit(None, pl.Int32).alias(field)
        for field in _RANGES
    )


def _read_column(rows: pl.DataFrame, position: int, field: str) -> pl.Series:
    low, high, noun = _RANGES[field]
    cells = rows.select("file", "line", cell=pl.col("text").list.get(position))
    number = cells["cell"].cast(pl.Int32, strict=False)
    if cells["cell"].filter(number.is_null()).str.starts_with("−").any():
        number = cells["cell"].str.replace("−", "-", literal=True).cast(pl.Int32, strict=False)
    if field == "rsrp":
        refuse_first(cells.filter(number < low), "{cell} looks like dBm, but an MRO file holds RSRP indices")
    doubtful = cells.filter(~number.is_between(low, high).fill_null(False))
    is_wrong = ~pl.col("cell").str.to_lowercase().is_in(NO_NUMBER)
    refuse_first(doubtful.filter(is_wrong), f"{{cell}} is not {noun}, from {low} to {high}")
    return number.alias(field)


def _identify(objects: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """Name each object's UE and find its cell's ECI, from a local number, `eNB-cell` or a whole ECI."""
    parts = pl.col("cell").str.extract_groups(_OBJECT_ID)
    first, second = (parts.struct.field(name).cast(pl.Int64) for name in ("first", "second"))
    enb = pl.col("enb").str.strip_chars().cast(pl.UInt32, strict=False).cast(pl.Int64)
    eci = (
        pl.when(second.is_not_null())
        .then(pl.when(second < CELLS_PER_ENB).then(first * CELLS_PER_ENB + second))
        .when(first < CELLS_PER_ENB)
        .then(enb * CELLS_PER_ENB + first)
        .otherwise(first)
    )
    group, code, s1ap = (pl.col(name).str.strip_chars() for name in ("group", "code", "s1ap"))
    is_named = ~s1ap.str.to_lowercase().is_in(_NO_UE)
    objects = objects.with_columns(
        eci=pl.when(eci < 2**28).then(eci),
        ue=pl.when(is_named).then(pl.concat_str(group, code, s1ap, separator="-", ignore_nulls=True)),
    )
    message = "object {cell} of eNB {enb} is not a cell number, eNB-cell or an ECI"
    refuse_first(objects.filter(pl.col("eci").is_null()), message)
    message = "MRO reports with no MmeUeS1apId, or one that means none, were dropped."
    intake.warn("report_without_ue", message, objects["ue"].null_count())
    return objects.select("owner", "ue", "eci", "file", "line", "time", *_RANGES)
