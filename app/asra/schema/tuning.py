"""The settings of the closed loop."""

from pydantic import Field

from asra.schema.base import Model


class Tuning(Model):
    """How calmly a controller steers. docs/closed-loop.md gives the reasons for the defaults."""

    margin: float = Field(default=0.5, ge=0, le=1e6)
    """`policy.handover_margin`, unless the snapshot has its own."""
    dwell_s: float = Field(default=40, ge=0, le=1e9)
    """`policy.min_dwell_s`, unless the snapshot has its own."""
    gap: float = 1e-3
    """`solver.gap`, unless the snapshot has its own."""
    smoothing: float = Field(default=0.2, ge=0, lt=1)
    """The weight of the past in the running average of each reading."""
    cell_hysteresis_db: float = Field(default=8, ge=0, le=100)
    """How much stronger than its own a cell of the same channel must be for a UE. 0 allows any."""
    tries: int = 10
    """A UE's failures are reported once it has had so many in a row."""
    max_moves: int | None = Field(default=None, ge=0, le=2**31 - 1)
    """The most handovers in a round."""
    patience_s: float = Field(default=10, ge=0, le=1e9)
    """How long a pending handover may take before it has failed."""
