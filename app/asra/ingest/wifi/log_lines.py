"""The events in a hostapd log, as logread, LuCI, syslog, journalctl, `hostapd -t` or hostapd_cli write it."""

import polars as pl

from asra.ingest.files import errors_in
from asra.ingest.intake import Intake
from asra.ingest.reports import refuse_first
from asra.ingest.strays import sound_times
from asra.ingest.wifi.log_times import times_of
from asra.snapshot.times import with_zone

REPORT, CONNECTED, DISCONNECTED = EVENTS = ("BEACON-RESP-RX", "AP-STA-CONNECTED", "AP-STA-DISCONNECTED")

_MAC = r"(?:[0-9A-Fa-f]{2}:){5}[0-9A-Fa-f]{2}"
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
    with errors_in(file):
        starts = _read_starts(events.select("start").unique(maintain_order=True), intake)
    events = events.join(starts, on="start", maintain_order="left").drop("start", "rest")
    is_sound = sound_times(events, intake)
    return _until_moment(events, intake) if is_sound is None else events.filter(is_sound)


def _read_starts(starts: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    start = pl.col("start")
    interface = pl.coalesce(start.str.extract(_INTERFACE, 1), start.str.extract(_INTERFACE, 2))
    return starts.with_columns(
        measured_at=times_of(starts["start"], intake),
        host=start.str.extract(_HOST),
        interface=pl.when(interface != "hostapd").then(interface),
    )


def _until_moment(events: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """Who was there at `measured_at` does not depend on what came after. If all did, a clock is off."""
    if (moment := intake.options.measured_at) is None:
        return events
    is_later = (events["measured_at"].dt.epoch("us") > with_zone(moment).timestamp() * 1e6).fill_null(False)
    if is_later.all():
        return events
    intake.warn("events_later", "A log's events after measured_at were set aside.", int(is_later.sum()))
    return events.filter(~is_later)
