"""What can be chosen of a run of the loop."""

from pydantic import Field

from asra.schema.base import Model
from asra.schema.tuning import Tuning

MAX_UES = 5000
"""The world holds a matrix of UEs by nodes, which grows with the square of this."""
IDLE, CHANNELS = 0.85, 3
"""Those of `asra loop`."""


class Scenario(Model):
    """The city and its faults."""

    ues: int = Field(default=1000, ge=1, le=MAX_UES)
    noise_db: float = Field(default=3.0, ge=0, le=30)
    """The standard deviation of each reading."""
    stubborn: float = Field(default=0.1, ge=0, le=1)
    """The part of the devices that ignore steering."""
    idle: float = Field(default=0, ge=0, le=1)
    """The part of the UEs that want little. At least one UE is busy, and wants all it can get."""
    channels: int = Field(default=0, ge=0, le=8)
    """How many Wi-Fi channels the access points share. With 0 they never meet."""
    interval_s: float = Field(default=10.0, ge=0.01, le=3600)
    seed: int = Field(default=0, ge=0)

    def describe(self) -> str:
        idle = f"{100 * self.idle:g} % idle, " if self.idle else ""
        shared = f"{self.channels} Wi-Fi channel{'s' * (self.channels > 1)}, " if self.channels else ""
        return (
            f"{self.ues:,} UEs, {idle}{shared}{self.noise_db:g} dB of noise, "
            f"{100 * self.stubborn:g} % ignore steering, seed {self.seed}"
        )


PlannerSettings = Tuning
