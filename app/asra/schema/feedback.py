"""The rest of the closed loop: evaluations before planning, outcomes and explanations after it."""

from typing import Literal

from pydantic import AwareDatetime

from asra.schema.base import Id, Kind, Model, PlanWarning
from asra.schema.kpis import Kpis

ReplanReason = Literal["infeasible", "more_can_be_served", "better_scheme", "near_best", "none_found"]
Obstacle = Literal[
    "no_reading",
    "stale",
    "too_weak",
    "node_off",
    "low_sinr",
    "forbidden",
    "other_ssid",
    "backed_off",
    "share_too_large",
    "pinned",
    "held",
    "node_full",
    "no_resources",
    "handover_limit",
]


class Evaluation(Model):
    """How far the present association is from the best, and whether to plan again."""

    replan: bool
    reason: ReplanReason
    """`near_best` and `none_found` (in the time limit) go with `replan` false."""
    message: str
    """The reason in words."""
    utility: float | None
    """Of the present association. Null if it is infeasible."""
    upper_bound: float | None
    """Null if the present association is feasible but serves less weight than it could."""
    gap: float | None
    """The most by which planning could raise the geometric mean of β + rate. Null if either above is."""
    gain: float | None
    """By how much the scheme found does raise it. Null when `gap` is."""
    handovers: int
    """How many the scheme found needs."""
    kpis: Kpis
    """Of the present association."""
    warnings: list[PlanWarning]


class Outcome(Model):
    """What became of one handover of a scheme."""

    ue: Id
    result: Literal["done", "failed"]
    at: AwareDatetime | None = None
    """When, on the clock of the snapshots' `measured_at`. By default, that of this report on it."""


class Alternative(Model):
    """A node that the UE hears, and what would happen if the UE alone moved there."""

    node: str
    kind: Kind
    assigned: bool
    """The scheme puts the UE here."""
    serving: bool
    """The UE was here in the snapshot."""
    peak_rate_mbps: float | None
    """Null if the reading was dropped."""
    rate_mbps: float | None
    """What the UE gets or would get here. Null if it cannot move here."""
    utility_change: float | None
    """Of the whole scheme, margins included. Null if it cannot move here."""
    obstacle: Obstacle | None
    """Why it cannot move here."""
    message: str
    """The same in words."""


class Explanation(Model):
    """Why a UE is where it is."""

    ue: str
    serving: str | None
    """Its node in the snapshot."""
    node: str | None
    """Its node in the scheme. Null if it is unserved."""
    rate_mbps: float | None
    message: str
    alternatives: list[Alternative]
