"""What is recorded of one solve, the product's or a peer's."""

import math
from typing import NamedTuple


class Answer(NamedTuple):
    """`seconds` leaves out building a peer's model. `gap` is what the method itself proves."""

    seconds: float
    utility: float
    gap: float
    status: str = ""
    phase_seconds: dict[str, float] | None = None
    served_weight: float = math.nan
    served_weight_bound: float = math.nan
    moved_share: float = math.nan
    checked_gap: float = math.nan
    checking_seconds: float = math.nan
    peak_gb: float = math.nan


def gap_of(utility: float, upper_bound: float, weight: float) -> float:
    return math.expm1(min(max(upper_bound - utility, 0.0) / weight, 700))
