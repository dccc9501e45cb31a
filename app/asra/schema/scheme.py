"""A scheme: who is served where, the handovers that get there, and how near the best that is."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from asra.schema.base import Kind, Model, PlanWarning, ZonedTime
from asra.schema.kpis import KpiChange
from asra.schema.settings import Algorithm, Beta, Master, SolverSettings

if TYPE_CHECKING:
    import polars as pl

Status = Literal["optimal", "within_gap", "time_limit", "cancelled", "heuristic"]


class Assignment(Model):
    """A served UE."""

    ue: str
    node: str
    share: float
    """Of the node's resources."""
    rate_mbps: float


class Unserved(Model):
    """A UE that the scheme does not serve."""

    ue: str
    reason: Literal["no_coverage", "capacity"]
    """`no_coverage` if it has no usable link; `capacity` if its nodes have no room."""
    from_: str | None = Field(default=None, alias="from")
    """The node that it must leave."""


class Handover(Model):
    """A move of a UE from its serving node."""

    ue: str
    from_: str = Field(alias="from")
    to: str
    step: int = Field(ge=1, le=2**31 - 1)
    """Once the unserved have left, run moves by ascending step. A cycle of full nodes shares one."""
    reason: Literal["forced", "chosen"]
    """`forced` if the serving link is unusable."""
    rate_before_mbps: float
    rate_after_mbps: float


class NodeLoad(Model):
    """One node under the present association and under the scheme. Shares exclude background load."""

    node: str
    kind: Kind
    ues_before: int
    ues_after: int
    share_before: float
    share_after: float
    throughput_before_mbps: float
    throughput_after_mbps: float
    airtime: float | None = None
    """The part of the time that its radio has the air under the scheme: 1 if it meets no other radio."""
    price: float | None = None
    """The utility that its budget is worth at the margin. It is no part of the proof."""


class TracePoint(Model):
    """Both bounds at one moment. A bound is null if unknown, or if found for other served weights."""

    seconds: float
    phase: str
    lower_bound: float | None
    upper_bound: float | None


class SolverReport(Model):
    """What the solver did."""

    algorithm: Algorithm
    master: Master
    solve_seconds: float
    """From link arrays to verified result."""
    iterations: int
    cuts: int = 0
    phase_seconds: dict[str, float] = Field(default={})
    trace: list[TracePoint]


class Steering(Model):
    """What reported outcomes ruled out."""

    held: list[str] = Field(default=[])
    """UEs that moved less than `min_dwell_s` ago."""
    backed_off: dict[str, list[str]] = Field(default={})
    """For each UE, the nodes that it lately failed to move to."""


class Basis(Model):
    """What the scheme was planned with that its snapshot may not say, so that it can be verified."""

    measured_at: ZonedTime
    beta: Beta
    solver: SolverSettings
    steering: Steering = Steering()
    shared_channels: bool | None = None
    """Whether any APs shared a radio or the air. Null in a scheme that is older than that model."""


class Certificate(Model):
    """Prices from which `asra verify` proves a bound, with the snapshot and without the solver."""

    upper_bound: float
    """What these prices alone prove. It may differ from the solver's own."""
    gap: float
    handover_price: float
    """Of each chosen handover, in units of utility."""
    ue_prices: dict[str, float]
    """For every UE with a usable link, in units of utility."""


class SchemeHeader(Model):
    """All of a scheme but its lists of UEs and nodes."""

    network: str | None = None
    status: Status
    """`optimal` at a gap of 1e-6 or less; `heuristic` for a baseline, and on shared air with a wider gap."""
    utility: float
    """Σ weight · (ln(β + rate) + bonus) over the served UEs."""
    upper_bound: float | None
    """No feasible scheme that serves the same weights has a higher utility. Null for a baseline."""
    gap: float | None
    """The most by which the geometric mean of β + rate could still rise. Null for a baseline."""
    conditional_gap: float | None = None
    """On shared air: the gap with all budgets and peak rates frozen as this scheme leaves them. No proof."""
    served_weight: float
    served_weight_bound: float
    """The most weight that could be served."""
    kpis: KpiChange
    warnings: list[PlanWarning]
    basis: Basis
    solver: SolverReport
    certificate: Certificate | None = None
    """If `solver.certificate` asked for it. A baseline has none."""


class Scheme(SchemeHeader):
    """Which node serves each UE and with what share, with a proof of how near the best that is."""

    assignments: list[Assignment]
    unserved: list[Unserved]
    handovers: list[Handover]
    """In order of `step`."""
    nodes: list[NodeLoad]

    def to_frame(self, name: Literal["assignments", "unserved", "handovers", "nodes"]) -> "pl.DataFrame":
        """One of the lists as a polars data frame, whose columns have the JSON's names."""
        from asra.schema.frames import to_frame

        models: dict[str, type[Model]] = {
            "assignments": Assignment,
            "unserved": Unserved,
            "handovers": Handover,
            "nodes": NodeLoad,
        }
        if name not in models:
            raise ValueError(f"a scheme's lists are {', '.join(models)}; not {name!r}")
        return to_frame(models[name], getattr(self, name))
