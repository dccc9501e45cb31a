"""The one rule for repeated reports: the newest counts, and of equally new ones the last."""

from datetime import UTC, datetime

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.reports import (
    ADVICE,
    LOOSE_CAP,
    PLACE,
    PROBED_VHT,
    READINGS,
    TIME,
    Reports,
    optional,
    refuse_first,
)
from asra.ingest.tables.headers import UE_FIELDS
from asra.snapshot.sentinels import NOT_READINGS
from asra.snapshot.times import with_zone

_AGE = pl.col("age_s")


def snapshot_time(reports: Reports, intake: Intake) -> datetime | None:
    """The time that ages count from: as given, or that of the newest report."""
    if intake.open_date_order and (intake.time_sources > 1 or intake.options.measured_at):
        raise intake.open_date_order
    if len(intake.zone_marks) > 1 and intake.options.timezone is None:
        message = (
            "Some times have a zone, and the rest were taken as UTC. If they are local, give --timezone."
        )
        intake.warn("timezone_assumed", message)
    if given := intake.options.measured_at:
        return with_zone(given)
    times = optional(reports.ues, "measured_at", TIME).cast(TIME)
    newest: datetime | None = reports.ues.select(times.max()).item()
    return newest and newest.astimezone(UTC)


def with_ages(reports: Reports, time: datetime | None) -> Reports:
    return Reports(_with_ages(reports.readings, time), _with_ages(reports.ues, time), reports.nodes)


def newest_ue_reports(ues: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A row for each UE, with each field from the newest report that gives it."""
    fields = [field for field in UE_FIELDS if field in ues and field not in ("ue", "measured_at")]
    if PROBED_VHT in ues:
        can_do_more = pl.col("ue").is_in(ues.filter(PROBED_VHT)["ue"].implode()) & pl.col(LOOSE_CAP)
        is_below_ac = pl.col("wifi_standard") != "802.11ax"
        ues = ues.with_columns(
            pl.when(can_do_more & is_below_ac).then(None).otherwise("wifi_standard").alias("wifi_standard")
        )
    if LOOSE_CAP in ues:
        # These standards have one stream, which a dump does not say.
        is_legacy = pl.col("wifi_standard").is_in(["802.11a", "802.11g"])
        ues = ues.with_columns(pl.col("streams").fill_null(pl.when(is_legacy).then(1.0)))
    reports = _oldest_first(ues.with_row_index("position"))
    given = reports.select("ue", "position", *fields, optional(ues, ADVICE, pl.String))
    merged = (
        given.group_by("ue")
        .agg(pl.col("position").min(), pl.col(*fields, ADVICE).last(ignore_nulls=True))
        .sort("position")
    )
    if merged.height < given.height:
        _warn_of_changes(given, fields, merged, intake)
    unattached = merged.filter(pl.col("serving").is_null(), pl.col(ADVICE).is_not_null())
    if unattached.height:
        ids, advice = examples(unattached["ue"]), unattached[ADVICE][0]
        message = (
            f"UEs were planned as not attached, since nothing names their serving node: {ids}; {advice}."
        )
        intake.warn("serving_unknown", message, unattached.height)
    return merged.select(pl.col("ue").alias("id"), *fields).hstack(ues.select(PLACE)[merged["position"]])


def newest_readings(readings: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A row for each UE and node. A mark for "no reading", such as 0 dBm, never displaces a reading."""
    fields = [field for field in READINGS if field in readings]
    readings = readings.select("ue", "node", *fields, "age_s", *PLACE)
    is_real = pl.any_horizontal(False, *map(_is_reading, fields))
    is_last = pl.struct("ue", "node").is_last_distinct()
    # Links whose hashes all differ are all different, and hashes are much quicker to count.
    may_repeat = readings.select("ue", "node").hash_rows().n_unique() < readings.height
    if may_repeat and (repeats := readings.height - readings.select(is_last.sum()).item()):
        ranked = _oldest_first(readings.with_row_index("position")).sort(is_real, maintain_order=True)
        marks = ranked.select((~is_real & ~is_last).sum()).item()
        readings = ranked.filter(is_last).sort("position").drop("position")
        message = (
            "Values that mean 'no reading', such as 0 dBm, were set aside for other reports of the link."
        )
        intake.warn("no_reading_repeated", message, marks)
        message = "Repeated readings of a node by a UE were combined: the newest counts."
        if (oldest_s := readings.select(_AGE.max()).item() or 0) >= 1:
            message += f" The oldest one kept is {oldest_s:,.0f} s old; --max-age sets a limit."
        elif not readings["age_s"].count():
            message += (
                " With no times, that is the last; a table's are read with --column measured_at=HEADER."
            )
        intake.warn("repeats_combined", message, repeats - marks)
    message = "Readings later than measured_at were taken as just made."
    intake.warn("readings_in_future", message, readings.select((_AGE < 0).sum()).item())
    return readings.with_columns(_AGE.clip(lower_bound=0))


def _is_reading(field: str) -> pl.Expr:
    marks = [float(mark) for mark in NOT_READINGS.get(field, ())]
    return (~pl.col(field).is_in(pl.Series(marks, dtype=pl.Float64).implode())).fill_null(False)


def _with_ages(reports: pl.DataFrame, time: datetime | None) -> pl.DataFrame:
    """`age_s` becomes the whole age at `time`, or null for a report with neither a time nor an age."""
    stated = optional(reports, "age_s").cast(pl.Float64)
    if "age_s" in reports:
        refuse_first(reports.filter(stated < 0), "age_s must not be negative")
    if time is None or "measured_at" not in reports:
        return reports.with_columns(stated)
    since = time.timestamp() - pl.col("measured_at").cast(TIME).dt.epoch("us") / 1e6
    return reports.with_columns(age_s=pl.coalesce(since + stated, since, stated).round(6))


def _oldest_first(reports: pl.DataFrame) -> pl.DataFrame:
    """A report with no time counts as made at the snapshot's."""
    if not reports["age_s"].count():
        return reports
    return reports.sort(-_AGE.fill_null(0), maintain_order=True)


def _warn_of_changes(reports: pl.DataFrame, fields: list[str], merged: pl.DataFrame, intake: Intake) -> None:
    for field in (field for field in fields if reports[field].count()):
        both = reports.select("ue", field).join(merged.select("ue", newest=field), on="ue")
        ids = both.filter(pl.col(field) != pl.col("newest"))["ue"].unique().sort()
        code = "serving_changed" if field == "serving" else "ue_fields_differ"
        intake.warn(code, f"Reports differ on {field}, and the newest decided for {examples(ids)}.", len(ids))
