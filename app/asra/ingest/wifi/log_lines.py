"""The events in a hostapd log, as logread, syslog, journalctl, `hostapd -t` or hostapd_cli write it."""

from datetime import UTC, date, datetime, timedelta

import polars as pl

from asra.ingest.files import errors_in
from asra.ingest.intake import Intake
from asra.ingest.reports import refuse_first
from asra.ingest.times import MONTHS, with_times

REPORT, CONNECTED, DISCONNECTED = EVENTS = ("BEACON-RESP-RX", "AP-STA-CONNECTED", "AP-STA-DISCONNECTED")

_MAC = r"(?:[0-9A-Fa-f]{2}:){5}[0-9A-Fa-f]{2}"
_CLOCK = r"\d\d:\d\d:\d\d(?:[.,]\d+)?"
_SYSLOG_TIME = rf"[A-Z][a-z][a-z] +\d\d? {_CLOCK}"
_ISO_TIME = rf"\d{{4}}[-/]\d\d[-/]\d\d[T ]{_CLOCK}(?:Z|[+-]\d\d:?\d\d)?"
_TIME = rf"({_ISO_TIME}|{_SYSLOG_TIME}(?: \d{{4}}\b)?|\b\d{{10}}\.\d+)"
_HOST = r"([\w.-]+) +hostapd(?:\[\d+\])?:"
_INTERFACE = r"(?:IFNAME=([\w.-]+) *(?:<\d>)?|([A-Za-z][\w.-]*): *)$"
_ARGUMENTS = rf"^\s+(?<ue>{_MAC})(?:\s+\d+\s+(?<mode>[0-9A-Fa-f]{{2}})(?:\s+(?<report>[0-9A-Fa-f]*))?)?"


def is_hostapd_log(text: bytes) -> bool:
    return any(event.encode() in text for event in EVENTS)


def read_events(file: str, text: bytes, intake: Intake) -> pl.DataFrame:
    """A row for each event: its `line`, `measured_at`, `host`, `interface`, `ue`, `mode` and `report`."""
    with errors_in(file):
        intake.limits.check_table(text.count(b"\n") or text.count(b"\r"), 1)
    lines = (
        pl.Series("text", text.splitlines(), pl.Binary).cast(pl.String).to_frame().with_row_index("line", 1)
    )
    line = pl.col("text")
    lines = lines.with_columns(event=line.str.extract(f"({'|'.join(EVENTS)})")).drop_nulls("event")
    halves = line.str.splitn(pl.col("event"), 2).struct.rename_fields(["start", "rest"]).struct.unnest()
    events = lines.select("line", "event", halves, file=pl.lit(file))
    events = events.with_columns(pl.col("rest").str.extract_groups(_ARGUMENTS).struct.unnest())
    is_whole = pl.col("ue").is_not_null() & ((pl.col("event") != REPORT) | pl.col("mode").is_not_null())
    message = "Lines of a hostapd log that are cut short or garbled were skipped"
    if (broken := events.filter(~is_whole)).height:
        if broken.height == events.height:
            refuse_first(broken, "{event} is not followed by a station's address and the rest of its values")
        intake.warn(
            "lines_skipped", f"{message}, first line {broken['line'][0]} of {file[:200]}.", broken.height
        )
    events = events.filter(is_whole).with_columns(pl.col("ue").str.to_lowercase())
    starts = _read_starts(events.select("start").unique(), intake)
    return with_times(events.join(starts, on="start", maintain_order="left"), intake).drop(
        "start", "rest", "time"
    )


def _read_starts(starts: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    start, time = pl.col("start"), pl.col("time")
    interface = pl.coalesce(start.str.extract(_INTERFACE, 1), start.str.extract(_INTERFACE, 2))
    starts = starts.with_columns(
        time=start.str.extract(_TIME),
        host=start.str.extract(_HOST),
        interface=pl.when(interface != "hostapd").then(interface),
    )
    has_no_year = time.str.contains(f"^{_SYSLOG_TIME}$")
    if not starts.select(has_no_year.any()).item():
        return starts
    # A day's grace, since the log's zone may be ahead of ours.
    today = (intake.options.measured_at or datetime.now(UTC)).date()
    latest = today + min(timedelta(days=1), date.max - today)
    month = time.str.head(3).str.to_lowercase().replace_strict(MONTHS, default=None)
    day = time.str.extract(r" (\d+) ").cast(pl.Int64, strict=False)
    year = latest.year - (100 * month + day > 100 * latest.month + latest.day).cast(pl.Int64)
    intake.warn("year_assumed", "The log's times have no year, and were taken to be within the past one.")
    return starts.with_columns(time=pl.when(has_no_year).then(pl.format("{} {}", time, year)).otherwise(time))
