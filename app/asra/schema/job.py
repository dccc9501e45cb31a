"""A job, as the service reports it. It is small whatever the size of the network."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from asra.schema.base import PlanWarning

JobState = Literal["queued", "running", "succeeded", "failed", "cancelled"]
JobKind = Literal["plan", "offsets", "evaluation"]


class JobProgress(BaseModel):
    """The solver's newest bounds on the utility. A bound that is not known yet is null."""

    seconds: float
    phase: str
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None


class JobResult(BaseModel):
    """The headline of a job's scheme."""

    status: str = Field(description="The scheme's `status`.")
    utility: float
    upper_bound: float | None
    gap: float | None
    served: int
    unserved: int
    handovers: int
    solve_seconds: float


class JobError(BaseModel):
    """Why a job failed, or why the service cancelled it."""

    code: str = Field(
        description="`crashed`, `hung`, `out_of_memory`, `worker_lost`, `invalid_input`, `internal` "
        "or `superseded`."
    )
    message: str


class JobLinks(BaseModel):
    """Paths on this service. `scheme` and `report` answer 409 while the job has no `result`."""

    self: str
    scheme: str
    report: str
    cancel: str


class Job(BaseModel):
    """One accepted snapshot on its way to a scheme."""

    id: str
    state: JobState
    network: str | None
    algorithm: str
    ues: int
    nodes: int
    measured_at: datetime
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int = Field(description="How many times a worker has started it.")
    cancel_requested: bool
    progress: JobProgress | None
    result: JobResult | None = Field(description="Set once there is a scheme; a cancelled job may have one.")
    error: JobError | None
    links: JobLinks
    kind: JobKind = Field(default="plan", description="An `offsets` job has no `result`: see its `links`.")
    what_if: bool = Field(default=False, description="A trial, which changes nothing of its network.")
    key_name: str | None = Field(default=None, description="The name of the API key that submitted it.")

    @property
    def ended(self) -> bool:
        """Whether the state is final."""
        return self.state not in ("queued", "running")


class JobPage(BaseModel):
    """Jobs, newest first."""

    jobs: list[Job]
    next_cursor: str | None = Field(description="Pass as `cursor` for the next page; null on the last.")


class Validation(BaseModel):
    """The answer to `validate_only` for a snapshot that would be accepted."""

    valid: Literal[True] = True
    network: str | None
    ues: int
    nodes: int
    warnings: list[PlanWarning]


class OutcomeReceipt(BaseModel):
    """What the service made of reported outcomes."""

    recorded: int
    repeated: int = Field(description="Outcomes that were reported before, and so changed nothing.")
