"""Text as times in UTC, in the usual spellings."""

import polars as pl

from asra.errors import InputError
from asra.ingest.cells import NO_NUMBER, refuse_cells, transform, without
from asra.ingest.intake import Intake, quote
from asra.ingest.reports import TIME, refuse_first

_MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES, 1)}
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?"
# Each brings a spelling nearer to `_PARTS`, on text in lower case.
_REWRITES = [
    (r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +", ""),
    (r" dst$", ""),
    (r"(\d[_ t]\d\d)[.-](\d\d)[.-](\d\d)\b", "$1:$2:$3"),
    (r" 00:00:00 (?:1899-12-3\d )?(\d)", " $1"),  # a spreadsheet's date, joined to its time of day
    (r"^(\d{4})(\d\d)(\d\d)[t _-]?(\d\d)(\d\d)(\d\d)(\D|$)", "$1-$2-$3 $4:$5:$6$7"),
    (r"^(20\d\d)([01]\d)([0-3]\d)( |$)", "$1-$2-$3$4"),
    (rf"^([a-z]+) +(\d+) +({_CLOCK}) +(\d{{4}})$", "$4-$1-$2 $3"),
    (r"^([a-z]+)\.? +(\d{1,2}),? +(\d{4})", "$3-$1-$2"),
    (r"^(\d{1,2})\.?[ /-]([a-z]+)\.?,?[ /-](\d{4})", "$3-$2-$1"),
    (r"^(\d{1,2})[ /-]([a-z]+)[ /-](\d\d)\b", "20$3-$2-$1"),
    (r"^(\d{4})年(\d+)月(\d+)日", "$1-$2-$3"),
    (r"^(\d{1,2})\.(\d{1,2})\.(\d{4})", "$3-$2-$1"),  # with points, the day is always first
    (r"^(\d{1,2})\.(\d{1,2})\.(\d\d)\b", "20$3-$2-$1"),
]
_PARTS = (
    r"^(?<first>\d{1,4})[-/.](?<second>\d{1,2}|[a-z]+)[-/.](?<third>\d{1,4})"
    r"(?:(?:t|,? +|_)(?<hour>\d{1,2}):(?<minute>\d\d)(?::(?<whole>\d\d)(?:[.,:](?<fraction>\d+))?)?"
    r" *(?<half>am|pm)?)? *(?<zone>(?:z|utc|gmt)?(?:(?<sign>[+-])(?<hours>\d{1,2}):?(?<minutes>\d\d)?)?)$"
)
_ZONE_NAME = r" (?:[a-fh-z][a-z]{1,2}t|msk)$"
"""Such as CET, but not GMT. These are ambiguous: there are three CSTs."""
_ISO_FORMATS = {"%Y-%m-%dT%H:%M:%S%.f%#z": True, "%Y-%m-%dT%H:%M:%S%.f": False}
_UNIX_EPOCH_AS_SERIAL_DAY = 25569
_NOT_A_TIME = "is not a date and time, such as 2026-03-02 09:15:00"
_MICROSECONDS = 1_000_000


def read_times(cells: pl.Series, rows: pl.Series, intake: Intake, advice: str) -> pl.Series:
    cells = transform(cells, without(NO_NUMBER, pl.first()))
    times = to_times(cells, rows, intake)
    is_bad = times.is_null() & cells.is_not_null()
    if intake.options.timezone is None and is_bad.any():
        message = "has its zone as an abbreviation; name the zone, as in --timezone Europe/Madrid"
        refuse_cells(is_bad & cells.str.contains(f"(?i){_ZONE_NAME}"), cells, rows, message)
    refuse_cells(is_bad, cells, rows, f"{_NOT_A_TIME}; {advice}")
    return times


def with_times(frame: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """Add `measured_at`, from the text in `time`, to rows that have a `file` and a `line`."""
    texts = transform(frame["time"], without(["", *NO_NUMBER], pl.first().str.strip_chars()))
    frame = frame.with_columns(measured_at=to_times(texts, frame["line"], intake), time=texts)
    refuse_first(
        frame.filter(pl.col("measured_at").is_null(), texts.is_not_null()), f"{{time}} {_NOT_A_TIME}"
    )
    return frame


def to_times(cells: pl.Series, rows: pl.Series, intake: Intake) -> pl.Series:
    """Null where a cell is not a time."""
    texts = cells.drop_nulls().unique(maintain_order=True)
    if texts.is_empty():
        return cells.cast(TIME)
    intake.time_sources += 1
    parsed = _parse_iso(texts)
    if parsed is None:
        parsed = _parse_any(texts, cells, rows, intake)
    intake.zone_marks.update(parsed["has_zone"].drop_nulls().unique())
    clock = pl.col("clock")
    try:
        local = clock.dt.replace_time_zone(
            intake.options.timezone or "UTC", ambiguous="earliest", non_existent="null"
        )
        in_utc = (
            pl.when("has_zone")
            .then(clock.dt.replace_time_zone("UTC"))
            .otherwise(local.dt.convert_time_zone("UTC"))
        )
        instants = parsed.select(pl.when(clock.dt.year().is_between(1970, 2200)).then(in_utc)).to_series()
    except pl.exceptions.ComputeError:
        raise InputError(f"{quote(intake.options.timezone)} is not a known time zone", "--timezone") from None
    return cells.replace_strict(texts, instants, default=None, return_dtype=TIME)


def _parse_iso(texts: pl.Series) -> pl.DataFrame | None:
    """The quick way, if all the texts are ISO 8601 in one form."""
    if not texts.str.contains(r"^\d{4}-\d\d-\d\d[T ]").all():
        return None
    texts = texts.str.replace(" ", "T", literal=True)
    for pattern, has_zone in _ISO_FORMATS.items():
        times = texts.str.to_datetime(pattern, time_unit="us", strict=False, cache=False)
        if not times.has_nulls():
            return times.dt.replace_time_zone(None).to_frame("clock").with_columns(has_zone=has_zone)
    return None


def _parse_any(texts: pl.Series, cells: pl.Series, rows: pl.Series, intake: Intake) -> pl.DataFrame:
    """`clock` is in UTC where `has_zone`, and null where a text is not a time."""
    plain = texts.str.normalize("NFKC").str.to_lowercase().str.replace("−", "-")
    for pattern, replacement in _REWRITES:
        plain = plain.str.replace(pattern, replacement)
    if intake.options.timezone:
        plain = plain.str.replace(_ZONE_NAME, "")
    parts = plain.str.extract_groups(_PARTS).struct.unnest().with_columns(text=texts, plain=plain)
    day_first = _is_day_first(parts, cells, rows, intake)
    first, third = _whole("first"), _whole("third")
    named_month = pl.col("second").str.head(3).replace_strict(MONTHS, default=None)
    second = pl.coalesce(_whole("second"), named_month)
    year_last = [pl.when(third < 100).then(third + 2000).otherwise(third)]
    year_last += [second, first] if day_first else [first, second]
    year_first = pl.when(first > 99).then(pl.concat_str(first, second, third, separator="-"))
    date = year_first.otherwise(pl.concat_str(year_last, separator="-"))
    of_24 = pl.when(pl.col("half").is_null()).then(_whole("hour", 0))
    hour = of_24.otherwise(_whole("hour") % 12 + 12 * (pl.col("half") == "pm"))
    stamp = pl.format("{} {}:{}:{}", date, hour, _whole("minute", 0), _whole("whole", 0))
    fraction = pl.col("fraction").str.head(6).str.pad_end(6, "0").cast(pl.Int64, strict=False).fill_null(0)
    offset = (60 * _whole("hours", 0) + _whole("minutes", 0)) * (1 - 2 * pl.col("sign").eq_missing("-"))
    written = stamp.str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us", strict=False)
    number = pl.col("plain").str.replace(",", ".").cast(pl.Float64, strict=False)
    return parts.select(
        clock=pl.coalesce(
            written + pl.duration(microseconds=fraction, minutes=-offset), _from_number(number)
        ),
        has_zone=pl.coalesce(pl.col("zone") != "", number > 1e8),
    )


def _from_number(number: pl.Expr) -> pl.Expr:
    """A spreadsheet's serial day, or Unix time in seconds down to nanoseconds: their ranges do not meet."""
    serial_ms = ((number - _UNIX_EPOCH_AS_SERIAL_DAY) * 86_400_000).round()
    choices = [pl.when(number.is_between(36_526, 73_050)).then(serial_ms * 1000)]
    for per_second in (1, 1e3, 1e6, 1e9):
        is_recent = (number / per_second).is_between(9e8, 5e9)
        choices.append(pl.when(is_recent).then(number * (_MICROSECONDS / per_second)))
    return pl.coalesce(choices).round().cast(pl.Int64).cast(pl.Datetime("us"))


def _is_day_first(parts: pl.DataFrame, cells: pl.Series, rows: pl.Series, intake: Intake) -> bool:
    if intake.options.date_order is not None:
        return intake.options.date_order == "dmy"
    first, second = _whole("first"), _whole("second")
    dates = parts.filter(first < 100, first != second)
    if dates.is_empty() or dates.select((first > 12).any()).item():
        return True
    if dates.select((second > 12).any()).item():
        return False
    try:
        message = "could have the day or the month first; give --date-order dmy or --date-order mdy"
        refuse_cells(cells == dates["text"][0], cells, rows, message)
    except InputError as error:
        # Within one day the order changes no age.
        if parts.n_unique(["first", "second", "third"]) > 1:
            raise
        intake.open_date_order = error
    day_first = dates["half"].is_null().all()
    intake.warn(
        "date_order_assumed",
        f"{quote(dates['text'][0])} was read with the {'day' if day_first else 'month'} first. "
        "All reports are of that day, so only measured_at depends on it; --date-order settles it.",
    )
    return day_first


def _whole(name: str, default: int | None = None) -> pl.Expr:
    number = pl.col(name).cast(pl.Int64, strict=False)
    return number if default is None else number.fill_null(default)
