"""What can be chosen of a run of the loop."""

from pydantic import Field

from asra.schema.base import Model

MAX_UES = 5000
"""The world holds a matrix of UEs by nodes, which grows with the square of this."""


class Scenario(Model):
    """The city and its faults."""

    ues: int = Field(default=1000, ge=1, le=MAX_UES)
    noise_db: float = Field(default=3.0, ge=0, le=30)
    """The standard deviation of each reading."""
    stubborn: float = Field(default=0.1, ge=0, le=1)
    """The part of the devices that ignore steering."""
    interval_s: float = Field(default=10.0, ge=0.01, le=3600)
    seed: int = Field(default=0, ge=0)

    def describe(self) -> str:
        return (
            f"{self.ues:,} UEs, {self.noise_db:g} dB of noise, "
            f"{100 * self.stubborn:g} % ignore steering, seed {self.seed}"
        )


class PlannerSettings(Model):
    """The defaults are those that docs/closed-loop.md recommends."""

    margin: float = Field(default=0.5, ge=0, le=1e6)
    dwell_s: float = Field(default=40, ge=0, le=1e9)
    smoothing: float = Field(default=0.2, ge=0, lt=1)
    cell_hysteresis_db: float = Field(default=8, ge=0, le=100)
    tries: int = 10
    """A UE's failures are reported once it has had so many in a row."""
    gap: float = 1e-3
