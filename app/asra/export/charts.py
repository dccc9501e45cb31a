"""The geometry of the report's charts. `pages/chart.html` draws it as SVG."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asra.export.wording import percent, significant
from asra.schema.scheme import SchemeHeader

Floats = NDArray[np.float64]

_MOST_POINTS = 200
_MOST_TICKS = 7
_OPTIMAL_GAP = 1e-6
_LEFT, _RIGHT, _TOP, _BOTTOM = 68, 420, 10, 210


@dataclass(frozen=True)
class Axis:
    """Its first and last ticks are its ends."""

    title: str
    ticks: dict[float, str]
    logarithmic: bool = False

    @classmethod
    def from_zero(cls, title: str, highest: float, label: Callable[[float], str]) -> Self:
        decade = 10.0 ** math.floor(math.log10(highest / 5))
        step = next(size * decade for size in (1, 2, 5, 10) if size * decade * 5 >= highest * (1 - 1e-9))
        return cls(title, {n * step: label(n * step) for n in range(math.ceil(highest / step - 1e-9) + 1)})

    @classmethod
    def of_decades(cls, title: str, values: Floats, label: Callable[[float], str]) -> Self:
        first = math.floor(math.log10(values.min()))
        decades = max(math.ceil(math.log10(values.max())) - first, 1)
        stride = math.ceil(decades / (_MOST_TICKS - 1))
        ticks = [10.0**power for power in range(first, first + decades + stride, stride)]
        return cls(title, {tick: label(tick) for tick in ticks}, logarithmic=True)

    def place(self, values: ArrayLike, start: float, end: float) -> list[float]:
        scale = np.log10 if self.logarithmic else np.asarray
        return list(
            np.interp(scale(values), scale([min(self.ticks), max(self.ticks)]), [start, end]).round(1)
        )


@dataclass(frozen=True)
class Chart:
    """Lines by the name of their style, each as x and y values."""

    x: Axis
    y: Axis
    lines: Mapping[str, tuple[Floats, Floats]]
    frame = (_LEFT, _RIGHT, _TOP, _BOTTOM)

    def x_ticks(self) -> list[tuple[float, str]]:
        return list(zip(self.x.place(list(self.x.ticks), _LEFT, _RIGHT), self.x.ticks.values(), strict=True))

    def y_ticks(self) -> list[tuple[float, str]]:
        return list(zip(self.y.place(list(self.y.ticks), _BOTTOM, _TOP), self.y.ticks.values(), strict=True))

    def points(self, name: str) -> list[tuple[float, float]]:
        x, y = self.lines[name]
        return list(zip(self.x.place(x, _LEFT, _RIGHT), self.y.place(y, _BOTTOM, _TOP), strict=True))


def rate_chart(before_mbps: Floats, after_mbps: Floats) -> Chart | None:
    """The cumulative distribution of served UEs' rates. None if there are none."""
    levels = np.linspace(0, 1, _MOST_POINTS + 1)
    lines = {
        name: (np.quantile(rates[rates > 0], levels, method="inverted_cdf"), levels)
        for name, rates in (("before", before_mbps), ("after", after_mbps))
        if (rates > 0).any()
    }
    if not lines:
        return None
    rates = np.concatenate([quantiles for quantiles, _ in lines.values()])
    return Chart(
        Axis.of_decades("Rate, Mbit/s", rates, lambda rate: significant(rate, 1)),
        Axis.from_zero("UEs at or below it", 1, lambda part: percent(part, 1)),
        lines,
    )


def gap_chart(scheme: SchemeHeader) -> Chart | None:
    """The proved gap over time, as steps. None if no gap was proved."""
    if scheme.gap is None or scheme.served_weight == 0:
        return None
    proved = [
        (point.seconds, (point.upper_bound - point.lower_bound) / scheme.served_weight)
        for point in scheme.solver.trace
        if point.lower_bound is not None and point.upper_bound is not None
    ]
    end = (scheme.solver.solve_seconds, math.log1p(scheme.gap))
    seconds, log_gaps = np.array([*proved[:: len(proved) // _MOST_POINTS + 1], end]).T
    # A gap above 100 % says nothing, and would squash the rest.
    gaps = np.expm1(log_gaps.clip(_OPTIMAL_GAP, math.log(2))).clip(max=1)
    return Chart(
        Axis.from_zero("Seconds", max(seconds.max(), 1e-3), lambda time: f"{time:g}"),
        Axis.of_decades("", gaps, lambda gap: percent(gap, 1)),
        {"after": (seconds.repeat(2)[1:], gaps.repeat(2)[:-1])},
    )
