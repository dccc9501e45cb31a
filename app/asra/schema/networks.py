"""A named network, as the service knows it: its scheme, its history and its memory of outcomes."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict, Field

from asra.schema.job import Job, JobResult
from asra.schema.kpis import KpiChange

_CURSOR = "Pass as `cursor` for the next page; null on the last."


class Network(BaseModel):
    """A network that has had a scheme. The counts are totals, without what-if jobs."""

    name: str
    job: Job | None = Field(description="The job whose scheme is the network's. Null if none is kept.")
    age_s: float | None = Field(description="Seconds since that job's snapshot was measured.")
    handovers: int = Field(description="Handovers planned.")
    failed_moves: int = Field(description="Handovers reported as failed.")
    reversed_moves: int = Field(description="Handovers planned that undo a remembered one.")


class NetworkPage(BaseModel):
    """Networks, by name."""

    networks: list[Network]
    next_cursor: str | None = Field(description=_CURSOR)


class HistoryRow(JobResult):
    """One scheme of a network."""

    job_id: str
    measured_at: datetime
    created_at: datetime
    kpis: KpiChange


class History(BaseModel):
    """A network's schemes, for as long as their jobs are kept. The last submitted is first."""

    network: str
    rows: list[HistoryRow]
    next_cursor: str | None = Field(description=_CURSOR)


class RememberedMove(BaseModel):
    """A UE's last handover that was reported done. Its dwell time runs from `at`."""

    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    ue: str
    from_: str = Field(alias="from")
    to: str
    at: datetime
    job_id: str


class RememberedFailure(BaseModel):
    """A UE's failures in a row to reach one node. It is not sent there again before `until`."""

    ue: str
    node: str
    times: int
    at: datetime
    until: datetime
    job_id: str


class OutcomeMemory(BaseModel):
    """What reported outcomes have taught a network's plans. `at` and `until` are on its snapshots' clock."""

    network: str
    moves: list[RememberedMove]
    failures: list[RememberedFailure]
    expires_at: datetime | None = Field(description="When it is all forgotten, unless more is reported.")
