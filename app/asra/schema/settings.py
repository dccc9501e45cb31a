"""The `radio`, `policy` and `solver` objects of a snapshot."""

from typing import Annotated, Literal

from pydantic import Field

from asra.schema.base import WHOLE, Model

Algorithm = Literal["auto", "asrao", "a-asrao", "prmax", "apmax"]
Master = Literal["scip", "cp-sat"]
Beta = Annotated[float, Field(ge=-1e6, le=1e6)]
Count = Annotated[int, Field(ge=0, le=2**31 - 1), WHOLE]


class Radio(Model):
    """How readings become peak rates."""

    rate_model: Literal["attenuated_shannon", "shannon"] = "attenuated_shannon"
    """A base station's spectral efficiency: 0.6·log2(1 + SINR) with a floor and a cap, or log2(1 + SINR)."""
    interference: float = Field(default=1.0, ge=0, le=100)
    """The factor on the power of other base stations on the same channel: 1 if they always transmit."""
    noise_figure_db: float = Field(default=9.0, ge=0, le=50)
    """Of the UE's cellular receiver."""
    mac_efficiency: float = Field(default=0.65, ge=0.001, le=1)
    """The part of a Wi-Fi PHY rate that carries data."""
    shared_channels: bool = True
    """Whether access points on overlapping channels contend and interfere. False is the paper's model."""
    sensitivity_gain_db: float = Field(default=0.0, ge=-50, le=50)
    """How much better Wi-Fi receivers are than the standard's minimum."""
    cell_efficiency: float = Field(default=1.0, ge=0.001, le=2)
    """A factor on the base stations' computed rates."""
    min_sinr_db: float = Field(default=-10.0, ge=-100, le=100)
    """No UE is moved to a base station that it hears worse."""


class Policy(Model):
    """What the operator wants of a scheme."""

    beta: Beta = 0.0
    """In Mbit/s. 0 is proportional fairness; more favours total throughput; less favours the edge."""
    handover_margin: float = Field(default=0.0, ge=0, le=1e6)
    """0.1 asks a chosen handover to be worth 10 % of the UE's β + rate."""
    max_handovers: Count | None = None
    """The most chosen handovers. Forced ones do not count."""
    preference_margin: float = Field(default=0.5, ge=0, le=1e6)
    """0.5 counts β + rate as 1.5 times as much on a preferred node, and 1/1.5 on an avoided one."""
    min_dwell_s: float = Field(default=60.0, ge=0, le=1e9)
    """How long a UE is held after its last handover."""
    max_age_s: float | None = Field(default=None, ge=0, le=1e9)
    """Readings with a higher `age_s` are dropped."""


class SolverSettings(Model):
    """How to solve."""

    algorithm: Algorithm = "auto"
    """`auto` is the fastest; `asrao` and `a-asrao` are the paper's; `prmax` and `apmax` are baselines."""
    master: Master = "scip"
    """The solver of the Benders master problem."""
    gap: float = Field(default=1e-4, ge=0, le=1e6)
    """Stop once this gap is proved. 0 asks for `optimal`."""
    time_limit_s: float = Field(default=10.0, gt=0, le=86_400)
    """Return the best scheme found by then."""
    seed: Count = 0
    randomness: Annotated[int, Field(ge=1, le=2**31 - 1), WHOLE] = 3
    """A-ASRAO's k: every k-th UE draws its node at random."""
    certificate: bool = False
    """Put the prices in the scheme from which `asra verify` proves a bound without the solver."""
