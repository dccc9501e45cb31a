"""The time at the start of a log line, as logread, syslog, journalctl, `hostapd -t` or LuCI write it."""

from datetime import UTC, date, datetime, timedelta

import polars as pl

from asra.ingest.intake import Intake, quote
from asra.ingest.times import MONTHS, to_times

_CLOCK = r"\d\d:\d\d:\d\d(?:[.,]\d+)?"
_SYSLOG_TIME = rf"[A-Z][a-z][a-z] +\d\d? {_CLOCK}"
_ISO_TIME = rf"\d{{4}}[-/]\d\d[-/]\d\d[T ]{_CLOCK}(?:Z|[+-]\d\d:?\d\d)?"
_TIME = rf"({_ISO_TIME}|{_SYSLOG_TIME}(?: \d{{4}}\b)?|\b\d{{10}}\.\d+)"
_ANY_CLOCK = r"\b\d{1,2}[:.]\d\d[:.]\d\d\b"
_LUCI_TIME = r"^\s*\[([^\]]*\d{2}[^\]]*\D\d{1,2}[:.]\d\d[:.]\d\d[^\]]*)\]"
_ZONE_NAME = r"\s(?:[A-FH-TV-Z][A-Z]{2,3})$"
"""Such as EST or MEZ, but not GMT or UTC."""
# LuCI writes dates in the browser's language. These begin the months' names where English does not.
_OTHER_MONTHS = {
    "jan": "ene|gen|sty|янв",
    "feb": "f[eé]v|lut|фев",
    "mar": "mär|mrt|maa|мар",
    "apr": "a[bv]r|kwi|апр",
    "may": "ma[ijg]|mei|ма[йя]",
    "jun": "juin|giu|cze|июн",
    "jul": "juil|lug|lip|июл",
    "aug": "ago|aoû|sie|авг",
    "sep": "set|wrz|сен",
    "oct": "o[ktu]t|paź|окт",
    "nov": "lis|ноя",
    "dec": "d[eéi][cz]|gru|дек",
}


def times_of(starts: pl.Series, intake: Intake) -> pl.Series:
    """Null where the start of a line has no time."""
    texts = starts.str.extract(_LUCI_TIME)
    if texts.count():
        texts = _in_english(texts, intake)
    texts = _with_year(texts.fill_null(starts.str.extract(_TIME)), intake)
    times = to_times(texts, starts.alias("line").is_null().cum_count(), intake)
    if (unread := starts.filter(times.is_null() & starts.str.contains(_ANY_CLOCK))).len():
        message = (
            f"Times such as that in {quote(unread[0])} were not understood, so those reports have no age."
        )
        intake.warn("times_unread", message, len(unread))
    return times


def _in_english(texts: pl.Series, intake: Intake) -> pl.Series:
    if intake.options.timezone is None and texts.str.contains(_ZONE_NAME).any():
        message = "The log names its zone by an abbreviation, and was read as UTC; give --timezone."
        intake.warn("timezone_assumed", message)
    texts = texts.str.replace(_ZONE_NAME, "").str.replace_all(r" (?:de|à|at|um|г\.)(,?) ", "$1 ")
    texts = texts.str.replace(r" ((?:GMT|UTC)\S*) (.*)$", " $2 $1")
    for month, starts in _OTHER_MONTHS.items():
        texts = texts.str.replace(rf"(?i) (?:{starts})\w*", f" {month}")
    return texts


def _with_year(texts: pl.Series, intake: Intake) -> pl.Series:
    time = pl.first()
    has_no_year = texts.str.contains(f"^{_SYSLOG_TIME}$")
    if not has_no_year.any():
        return texts
    # A day's grace, since the log's zone may be ahead of ours.
    today = (intake.options.measured_at or datetime.now(UTC)).date()
    latest = today + min(timedelta(days=1), date.max - today)
    month = time.str.head(3).str.to_lowercase().replace_strict(MONTHS, default=None)
    day = time.str.extract(r" (\d+) ").cast(pl.Int64, strict=False)
    year = latest.year - (100 * month + day > 100 * latest.month + latest.day).cast(pl.Int64)
    intake.warn("year_assumed", "The log's times have no year, and were taken to be within the past one.")
    dated = pl.when(has_no_year).then(pl.format("{} {}", time, year)).otherwise(time)
    return texts.to_frame().select(dated).to_series()
