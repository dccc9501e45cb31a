"""Cell individual offsets: what may be asked for, and what is proposed."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, field_validator

from asra.schema.base import WHOLE, Id, Model, PlanWarning
from asra.schema.settings import Count
from asra.schema.snapshot import Snapshot

OFFSETS_DB = (*range(-24, -7, 2), *range(-6, 7), *range(8, 25, 2))
"""Q-OffsetRange of TS 36.331 and TS 38.331."""
OFFSETS_IN_WORDS = "one of 3GPP's offsets: -24 to -8 by 2, -6 to 6 by 1, or 8 to 24 by 2 dB"

OffsetFormat = Literal["json", "csv", "provmns"]
Reason = Literal["gain", "carrier", "safety"]
StageName = Literal["present", "carriers", "cells", "relations", "pruning"]
DistinguishedName = Annotated[str, Field(min_length=1, max_length=1000)]


class OffsetSettings(Model):
    """The handover rule, and the limits on what may change."""

    hysteresis_db: float = Field(default=3.0, ge=0, le=30)
    """A3's Hys + Off."""
    max_step_db: float | None = Field(default=None, ge=0)
    """The most that one offset may change."""
    max_changes: Count | None = None
    """The most relations that may change."""
    min_rsrp_dbm: float = Field(default=-120.0, ge=-200, le=-30)
    """No reported UE is pushed to, or held on, a cell that it hears worse."""
    return_margin_db: float = Field(default=2.0, ge=0.5, le=60)
    """How far the signals must swing before a UE is handed straight back."""
    moments: Annotated[int, Field(ge=1, le=100_000), WHOLE] = 200
    """The most moments to take from MRO files, spread evenly over their time."""


class Relation(Model):
    """One direction of a pair of neighbours, as it is now."""

    source: Id = Field(alias="from")
    target: Id = Field(alias="to")
    offset_db: Annotated[int, WHOLE] = 0
    ho_allowed: bool = True
    """`isHOAllowed`. If false, no UE is handed over this way."""
    mlb_allowed: bool = True
    """`isMLBAllowed`. If false, the offset stays."""
    dn: DistinguishedName | None = None
    """The distinguished name of the `NRCellRelation`."""

    @field_validator("offset_db")
    @classmethod
    def _allowed(cls, value: int) -> int:
        if value not in OFFSETS_DB:
            raise ValueError(f"must be {OFFSETS_IN_WORDS}")
        return value


class OffsetTerms(Model):
    """All of a request but its samples."""

    relations: list[Relation] | None = None
    """By default, every two cells that a UE hears together, with no offset."""
    settings: OffsetSettings = OffsetSettings()


class OffsetRequest(OffsetTerms):
    """The JSON body of `POST /v1/offsets`."""

    samples: list[Snapshot] = Field(min_length=1)
    """Of one network, the oldest first."""


class RelationOffset(Model):
    """A relation that has an offset, or had one."""

    source: str = Field(alias="from")
    target: str = Field(alias="to")
    offset_db: int
    """The proposed offset."""
    present_db: int
    reason: Reason | None = None
    """Null if unchanged. `gain`: the samples are worse off without it. `carrier`: it is part of the change
    between two carriers. `safety`: it keeps a ring open, a return margin, or a UE above the floor."""
    dn: str | None = None


class Rates(Model):
    """Over the UEs of the held-out samples, unweighted."""

    geometric_mean_mbps: float
    """The typical rate."""
    p5_mbps: float
    """The edge rate."""


class OffsetKpis(Model):
    present: Rates
    proposed: Rates
    optimum: Rates
    """If each UE could be steered by itself."""
    optimum_gap: float | None
    """The most by which any steering could beat `optimum`, as a scheme's `gap`."""


class Load(Model):
    """Means over the held-out samples."""

    ues: float
    share: float
    throughput_mbps: float


class CellLoad(Model):
    cell: str
    standard: str
    channel: int | None
    present: Load
    proposed: Load
    optimum: Load


class Stage(Model):
    """One stage of the fit."""

    name: StageName
    changes: int
    """How many relations differ from the present ones after it."""
    gain: float
    """In the typical rate of the held-out samples, over the present offsets: 0.1 is 10 %."""


class SampleUse(Model):
    """How many samples, and how many UEs in them, went to each use."""

    fitted: int
    fitted_ues: int
    checked: int
    """These decide which changes stay."""
    checked_ues: int
    reported: int
    """These decide nothing. If there are none, the figures are those of the checked samples."""
    reported_ues: int


class OffsetPlan(Model):
    """Proposed offsets, and what they give on UEs that they were not fitted on."""

    network: str | None
    measured_at: datetime | None
    """Of the newest sample."""
    settings: OffsetSettings
    samples: SampleUse
    relations: list[RelationOffset]
    """One that is not listed has no offset."""
    kpis: OffsetKpis
    stages: list[Stage]
    cells: list[CellLoad]
    warnings: list[PlanWarning]

    @property
    def changes(self) -> list[RelationOffset]:
        """Those that fall come first. Made in this order, no part of them closes a ring."""
        changed = (each for each in self.relations if each.offset_db != each.present_db)
        return sorted(changed, key=lambda each: each.offset_db > each.present_db)
