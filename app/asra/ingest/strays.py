"""Times that cannot be right. The newest report sets the snapshot's time, so one would age all others."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise

import polars as pl

from asra.ingest.intake import Intake
from asra.ingest.reports import place_of

_DAY = timedelta(days=1)
_YEAR = timedelta(days=300)
_MOST_STRAYS = 3
_TIME = pl.col("measured_at")


def sound_times(rows: pl.DataFrame, intake: Intake) -> pl.Expr | None:
    """Which rows to keep, or None for all. With `measured_at` given, no report sets the time."""
    if intake.options.measured_at or "measured_at" not in rows or rows["measured_at"].count() < 2:
        return None
    if rows.select(_TIME.max() - _TIME.min()).item() < _DAY:
        return None
    times = rows["measured_at"].drop_nulls()
    newest = times.unique().top_k(_MOST_STRAYS + 1).sort().to_list()
    for sound, stray in pairwise(newest):
        if _is_stray(times, sound, stray):
            strays = rows.filter(_TIME.gt(sound))
            message = (
                f"Reports dated far after all others were set aside as mistyped, first {place_of(strays)}: "
                f"{strays['measured_at'][0]:%Y-%m-%d}, where the others end on {sound:%Y-%m-%d}. "
                "If that is right, give --measured-at."
            )
            intake.warn("time_implausible", message, strays.height)
            return _TIME.is_null() | _TIME.le(sound)
    return None


def _is_stray(times: pl.Series, sound: datetime, stray: datetime) -> bool:
    """A leap into the future; a few rows a year on; or one row that is ten times the file's span on."""
    gap, later = stray - sound, int((times > sound).sum())
    if gap < _DAY:
        return False
    if sound <= datetime.now(UTC) + _DAY < stray:
        return True
    span = sound - times.sort()[len(times) // 10]
    return gap > 10 * span and (3 * later <= len(times) if gap > _YEAR else later == 1 and len(times) >= 8)
