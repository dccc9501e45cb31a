"""Figures over the seeds, as the cells of a table."""

import math
from collections.abc import Iterable
from statistics import median

from benchmarks.solver.answer import Answer

Row = list[str]


def spread(values: Iterable[float]) -> str:
    """The median, and the range."""
    known = [value for value in values if not math.isnan(value)]
    if len(known) < 2:
        return _round(known[0]) if known else ""
    return f"{_round(median(known))} ({_round(min(known))} to {_round(max(known))})"


def seconds(answers: list[Answer]) -> str:
    return spread(answer.seconds for answer in answers)


def worst(gaps: Iterable[float]) -> str:
    known = [gap for gap in gaps if not math.isnan(gap)]
    return f"{max(known):.1e}" if known else ""


def gap(answers: list[Answer]) -> str:
    return worst(answer.gap for answer in answers)


def times(above: list[Answer], below: list[Answer]) -> str:
    """The ratio of the times, seed by seed, where neither failed."""
    pairs = zip(above, below, strict=True)
    return spread(a.seconds / b.seconds for a, b in pairs if "failed" not in (a.status, b.status))


def proved(answers: list[Answer]) -> str:
    """On how many seeds the gap asked for and the weight served were proved."""
    count = sum(
        answer.status in ("optimal", "within_gap") and answer.served_weight == answer.served_weight_bound
        for answer in answers
    )
    return f"{count} of {len(answers)}"


def _round(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:,.0f}"
