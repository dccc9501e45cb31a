"""What a solve returns."""

from dataclasses import dataclass
from typing import Literal

from utmax.arrays import Floats, Ints

Status = Literal["optimal", "within_gap", "time_limit", "cancelled", "heuristic"]
Phase = Literal["admission", "prices", "search", "bound", "lp", "benders", "baseline"]


@dataclass(frozen=True)
class TracePoint:
    """Both bounds at one moment. A bound is None if unknown, or if it was found for other served weights."""

    seconds: float
    phase: Phase
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verified scheme and its certificate. The arrays have one entry for each UE.

    An unserved UE has link and node -1, and share and rate 0. `upper_bound` and `gap` are None for a
    baseline. `phase_seconds` also has the time outside the phases, as `setup` and `verify`.

    `ue_prices` and `handover_price` are the multipliers of the lowest Lagrangian bound that was found for
    the weights served, in units of utility. `Options.certificate` makes sure that there are some.
    """

    status: Status
    link: Ints
    node: Ints
    share: Floats
    rate_mbps: Floats
    utility: float
    upper_bound: float | None
    gap: float | None
    served_weight: float
    served_weight_bound: float
    iterations: int
    cuts: int
    solve_seconds: float
    phase_seconds: dict[str, float]
    trace: tuple[TracePoint, ...]
    ue_prices: Floats | None = None
    handover_price: float = 0.0
