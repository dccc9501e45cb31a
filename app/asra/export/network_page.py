"""A network's page: the age of its scheme, and its history as plots."""

import math
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

import numpy as np

from asra.export.charts import Axis, Chart, Floats
from asra.export.page import render_page
from asra.export.wording import counted, percent
from asra.schema import HistoryRow, Job

PLOTTED_SCHEMES = 500
_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_TICK_STEPS_S = (*(_MINUTE * n for n in (1, 2, 5, 15, 30)), *(_HOUR * n for n in (1, 2, 6, 12)))
_MOST_STEPS = 4
_OPTIMAL_GAP = 1e-6

Figure = Callable[[HistoryRow], float | None]


def render_network(
    name: str, job: Job | None, age_s: float | None, history: Sequence[HistoryRow], what_ifs: Sequence[Job]
) -> str:
    """`job` has the network's scheme. `history` and `what_ifs` are newest first."""
    rows = sorted(history, key=_seconds)

    def rates(title: str, kpi: str) -> Chart | None:
        return _chart(
            rows,
            lambda values: _linear(title, values.max()),
            before=lambda row: getattr(row.kpis.before, kpi, None),
            after=lambda row: getattr(row.kpis.after, kpi),
        )

    def counts(title: str, figure: Figure) -> Chart | None:
        # Five or more, so that the ticks are whole numbers.
        return _chart(rows, lambda values: _linear(title, max(values.max(), 5)), after=figure)

    charts = {
        "Typical rate (geometric mean)": rates("Mbit/s", "geometric_mean_mbps"),
        "Edge rate (5th percentile)": rates("Mbit/s", "p5_mbps"),
        "Total throughput": rates("Mbit/s", "throughput_mbps"),
        "Handovers planned": counts("Handovers", lambda row: row.handovers),
        "Unserved UEs": counts("UEs", lambda row: row.unserved),
        "Proved gap": _chart(
            rows,
            lambda gaps: Axis.of_decades("", gaps, lambda gap: percent(gap, 1)),
            after=lambda row: None if row.gap is None else min(max(row.gap, _OPTIMAL_GAP), 1),
        ),
    }
    return render_page(
        "network",
        network=name,
        job=job,
        age=_duration(age_s or 0),
        history=history,
        what_ifs=what_ifs,
        charts={title: chart for title, chart in charts.items() if chart},
    )


def _seconds(row: HistoryRow) -> float:
    """One snapshot dated far ahead would squash the rest, so it is drawn where it arrived."""
    return min(row.measured_at, row.created_at).timestamp()


def _chart(rows: Sequence[HistoryRow], y_axis: Callable[[Floats], Axis], **figures: Figure) -> Chart | None:
    lines = {}
    for style, figure in figures.items():
        if points := [(_seconds(row), value) for row in rows if (value := figure(row)) is not None]:
            seconds, values = np.array(points, float).T
            lines[style] = (seconds, values)
    if not lines:
        return None
    every_value = np.concatenate([values for _, values in lines.values()])
    return Chart(_time_axis(_seconds(rows[0]), _seconds(rows[-1])), y_axis(every_value), lines)


def _linear(title: str, highest: float) -> Axis:
    return Axis.from_zero(title, highest or 1, lambda value: f"{value:,g}")


def _time_axis(first_s: float, last_s: float) -> Axis:
    least_s = (last_s - first_s) / _MOST_STEPS
    step_s = next((step for step in _TICK_STEPS_S if step >= least_s), _DAY * math.ceil(least_s / _DAY))
    start = math.floor(first_s / step_s)
    ticks = [float(n * step_s) for n in range(start, max(math.ceil(last_s / step_s), start + 1) + 1)]
    form = "%H:%M" if step_s < _DAY else "%d %b" if step_s < 60 * _DAY else "%Y-%m"
    return Axis(
        f"Measured, UTC, from {datetime.fromtimestamp(first_s, UTC):%Y-%m-%d}",
        {tick: datetime.fromtimestamp(tick, UTC).strftime(form) for tick in ticks},
    )


def _duration(seconds: float) -> str:
    units = (("day", _DAY), ("hour", _HOUR), ("minute", _MINUTE))
    unit, size_s = next(((unit, size_s) for unit, size_s in units if seconds >= 2 * size_s), ("second", 1))
    return counted(int(seconds // size_s), unit)
