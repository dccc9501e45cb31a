"""A model to maximise, in a form that every back end can take."""

import math
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from utmax.arrays import Flags, Floats, Ints
from utmax.state.clock import insist_on_time

Kind = Literal["binary", "implied", "estimate"]
"""An implied column is 0 or 1 whenever the binaries are. An estimate is a real number."""


class Row(NamedTuple):
    """Σ coefficients · columns ≤ limit, or = limit if `exact`."""

    columns: Ints
    coefficients: Floats
    limit: float
    exact: bool


class Answer(NamedTuple):
    """The best values found, if any, and a bound on the objective. If `finished`, they are the best."""

    values: Floats | None
    bound: float
    finished: bool


NO_ANSWER = Answer(None, math.inf, False)
NO_SOLUTION = Answer(None, -math.inf, True)


class Backend(Protocol):
    def solve(self, limit_s: float) -> Answer: ...

    def interrupt(self) -> None: ...


class Model:
    """The objective is `offset` + Σ gains · columns. Solutions below `cutoff` are of no interest.

    A large model takes seconds to build, so adding a row raises `TimeUpError` once `stop` is raised.
    """

    def __init__(self, stop: Flags) -> None:
        self.stop = stop
        self.kinds: list[Kind] = []
        self.gains: list[float] = []
        self.ranges: list[tuple[float, float]] = []
        self.rows: list[Row] = []
        self.offset = 0.0
        self.cutoff = -math.inf

    def add_choices(self, gains: Floats, kind: Kind = "binary") -> Ints:
        """New columns that are 0 or 1."""
        start = len(self.kinds)
        self.kinds += [kind] * gains.size
        self.gains += gains.tolist()
        self.ranges += [(0.0, 1.0)] * gains.size
        return np.arange(start, len(self.kinds), dtype=np.int32)

    def add_estimate(self, lower: float, upper: float) -> int:
        """A new real column with gain 1. It may only appear in `at_most` rows, with coefficient 1."""
        self.kinds.append("estimate")
        self.gains.append(1.0)
        self.ranges.append((lower, upper))
        return len(self.kinds) - 1

    def set_gains(self, columns: Ints, gains: ArrayLike) -> None:
        for column, gain in zip(columns.tolist(), np.full(columns.size, gains).tolist(), strict=True):
            self.gains[column] = gain

    def at_most(self, columns: ArrayLike, coefficients: ArrayLike, limit: float) -> None:
        self._add_row(columns, coefficients, limit, exact=False)

    def exactly(self, columns: ArrayLike, coefficients: ArrayLike, total: int) -> None:
        """An equation, in whole numbers."""
        self._add_row(columns, coefficients, total, exact=True)

    def _add_row(self, columns: ArrayLike, coefficients: ArrayLike, limit: float, *, exact: bool) -> None:
        insist_on_time(self.stop)
        indices = np.asarray(columns, np.int32)
        if indices.size:
            self.rows.append(Row(indices, np.full(indices.size, coefficients, float), float(limit), exact))
