"""Which connections of an MRO file are live at one moment.

A file covers 15 minutes, and each connection in it has a new id, so most of its UEs were never there
together. A connected UE reports once in each period. It is live at a moment if it reported in the period
before it, with half a period's grace.
"""

from datetime import datetime, timedelta
from typing import cast

import polars as pl

from asra.errors import InputError
from asra.ingest.intake import Intake
from asra.snapshot.times import with_zone

_USUAL_PERIOD_S = 5.12
_LONGEST_PERIOD_S = 61.44
_PERIODS = 1.5
_TIME = pl.col("measured_at")


def live_span(reports: pl.DataFrame) -> timedelta:
    """For how long a report shows its UE to be there. If no UE reports twice, one report may be missing."""
    by_ue = reports.select(pl.col("ue").hash(), _TIME).sort("ue", _TIME)
    gap_s = (_TIME.diff().dt.total_milliseconds() / 1e3).filter(pl.col("ue") == pl.col("ue").shift())
    period_s = by_ue.select(gap_s.filter(gap_s.is_between(1, _LONGEST_PERIOD_S)).median()).item()
    return timedelta(seconds=_PERIODS * max(period_s or 2 * _USUAL_PERIOD_S, _USUAL_PERIOD_S))


def live_reports(reports: pl.DataFrame, intake: Intake) -> pl.Expr:
    """Which rows count at `measured_at`, or else at the time of the newest report."""
    first, last = (cast(datetime, each) for each in reports.select(a=_TIME.min(), b=_TIME.max()).row(0))
    if last is None:
        return pl.lit(True)
    given, span = intake.options.measured_at, live_span(reports)
    moment = with_zone(given) if given else last
    is_live = _TIME.is_null() | (_steps_before(moment, span) == 0)
    everyone, live = reports.select(
        pl.col("ue").n_unique(), live=pl.col("ue").filter(is_live).n_unique()
    ).row(0)
    if live < everyone:
        covered = f"The MRO reports run from {_clock(first)} to {_clock(last)}"
        steps = reports.drop_nulls("measured_at").group_by(step=_steps_before(last, span))
        step, most = steps.agg(pl.col("ue").n_unique()).sort("ue", -pl.col("step")).row(-1)
        busiest = f"the busiest is {_clock(last - step * span, 'milliseconds')}, with {most:,}"
        if not live:
            raise InputError(f"no connection is live then. {covered}, and {busiest}", "--measured-at")
        message = (
            f"{covered}. Of their {everyone:,} connections, the {live:,} that were live at {_clock(moment)} "
            f"were kept. --measured-at picks another moment; {busiest}."
        )
        intake.warn("connections_not_live", message, everyone - live)
    return is_live


def by_moment(frame: pl.DataFrame, last: datetime, span: timedelta) -> dict[int, pl.DataFrame]:
    """The rows that count at each of the moments `last − k·span`, by k."""
    steps = frame.with_columns(step=_steps_before(last, span).fill_null(0))
    parts = steps.partition_by("step", as_dict=True, include_key=False)
    return {cast(int, step): rows for (step,), rows in parts.items()}


def _steps_before(moment: datetime, span: timedelta) -> pl.Expr:
    return (round(moment.timestamp() * 1e6) - _TIME.dt.epoch("us")) // (span // timedelta(microseconds=1))


def _clock(time: datetime, precision: str = "seconds") -> str:
    return time.isoformat("T", precision).replace("+00:00", "Z")
