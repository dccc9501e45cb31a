"""Accept a job: once for each idempotency key, and only while the queue has room."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from sqlalchemy import Connection, RowMapping, bindparam, func, insert, select

from asra.jobs.refusals import RefusalError
from asra.jobs.store import documents
from asra.jobs.store.counters import count
from asra.jobs.store.endings import end, ending
from asra.jobs.store.reading import to_job
from asra.jobs.store.tables import jobs
from asra.metrics import EVALUATIONS, JOBS_SUBMITTED
from asra.schema.job import Job

JobKind = Literal["plan", "evaluation"]

_INSERT = insert(jobs).returning(jobs)
_BY_KEY = select(jobs).where(jobs.c.idempotency_key == bindparam("key"))
_QUEUE_DEPTH = select(func.count()).where(jobs.c.state == "queued")


@dataclass(frozen=True, kw_only=True)
class NewJob:
    """The columns that a submission fills."""

    id: str
    kind: JobKind
    network: str | None
    algorithm: str
    ues: int
    nodes: int
    time_limit_s: float
    measured_at: float
    created_at: float
    idempotency_key: str | None = None
    fingerprint: str | None = None
    callback_url: str | None = None
    request_id: str | None = None


class Admitted(NamedTuple):
    job: Job
    superseded: list[Job]


def admit(
    connection: Connection, new: NewJob, snapshot: bytes, *, max_queued: int, supersede: bool
) -> Admitted:
    """A refusal rolls the transaction back, so it supersedes nothing."""
    if earlier := _same_request(connection, new):
        return Admitted(earlier, [])
    superseded = _supersede(connection, new) if supersede else []
    _require_room(connection, max_queued)
    row = connection.execute(_INSERT, {**vars(new), "state": "queued"}).mappings().one()
    documents.add(connection, new.id, "snapshot", snapshot)
    count(connection, (JOBS_SUBMITTED if new.kind == "plan" else EVALUATIONS).add())
    return Admitted(to_job(row), superseded)


def foresee_refusal(connection: Connection, idempotency_key: str | None, *, max_queued: int) -> None:
    """Raise what `admit` would, if that does not depend on the snapshot."""
    if _holder_of(connection, idempotency_key) is None:
        _require_room(connection, max_queued)


def _require_room(connection: Connection, max_queued: int) -> None:
    if connection.execute(_QUEUE_DEPTH).scalar_one() >= max_queued:
        raise RefusalError("queue_full", f"The queue is full ({max_queued} waiting); try again shortly.")


def _holder_of(connection: Connection, key: str | None) -> RowMapping | None:
    return None if key is None else connection.execute(_BY_KEY, {"key": key}).mappings().first()


def _same_request(connection: Connection, new: NewJob) -> Job | None:
    row = _holder_of(connection, new.idempotency_key)
    if row and row["fingerprint"] != new.fingerprint:
        raise RefusalError(
            "idempotency_key_reused",
            f"This Idempotency-Key belongs to job {row['id']}, which had another snapshot or callback.",
        )
    return to_job(row) if row else None


def _supersede(connection: Connection, new: NewJob) -> list[Job]:
    older = ending(
        jobs.c.kind == "plan",
        jobs.c.state == "queued",
        jobs.c.network == new.network,
        jobs.c.measured_at <= new.measured_at,
    )
    error = {"code": "superseded", "message": f"Superseded by job {new.id}."}
    return end(connection, older, "cancelled", error=error)
