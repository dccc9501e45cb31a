"""The job lease: a worker holds a job only for as long as it keeps renewing its claim.

Each claim raises the job's `attempts`, which is the lease's fencing token: every later write names it. So
once the lease has passed on, nothing that the old holder writes is kept, and a job has one result however
often it was started. An evaluation is held by its caller in the same way, and dropped once that has gone.
"""

import time
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, RowMapping, Update, and_, bindparam, delete, func, select, update

from asra.jobs.queue.endings import end, ending
from asra.jobs.store.counters import count
from asra.jobs.store.tables import jobs
from asra.metrics import QUEUE_WAIT, WORKER_RESTARTS
from asra.schema.job import Job, JobError, JobKind, JobState

SMALL_UES = 5000
SMALL_TIME_LIMIT_S = 30
# Losing a worker is seldom the job's fault, but one that takes its machine down must stop some time.
MAX_LOST_LEASES = 10


@dataclass(frozen=True)
class Lease:
    job_id: str
    attempt: int
    kind: JobKind
    network: str | None
    ues: int
    time_limit_s: float
    created_at: float
    request_id: str | None
    key_name: str | None

    @property
    def small(self) -> bool:
        return self.ues <= SMALL_UES and self.time_limit_s <= SMALL_TIME_LIMIT_S

    @property
    def fence(self) -> dict[str, Any]:
        return {"job_id": self.job_id, "attempt": self.attempt}


def _claiming(*conditions: Any) -> Update:
    first = select(func.min(jobs.c.number)).where(jobs.c.state == "queued", *conditions).correlate(None)
    statement = update(jobs).where(jobs.c.number == first.scalar_subquery())
    return statement.values(state="running", attempts=jobs.c.attempts + 1).returning(jobs)


_CLAIM_ANY = _claiming()
_CLAIM_SMALL = _claiming(jobs.c.ues <= SMALL_UES, jobs.c.time_limit_s <= SMALL_TIME_LIMIT_S)
_HELD = and_(
    jobs.c.id == bindparam("job_id"), jobs.c.attempts == bindparam("attempt"), jobs.c.state == "running"
)
_RENEW = update(jobs).where(_HELD).returning(jobs.c.cancel_requested)
_END = ending(_HELD)


def claim(connection: Connection, *, lease_s: float, small_only: bool = False) -> Lease | None:
    """Take the job that has waited longest."""
    now = time.time()
    statement = _CLAIM_SMALL if small_only else _CLAIM_ANY
    row = connection.execute(statement, {"started_at": now, "lease_until": now + lease_s}).mappings().first()
    if row is None:
        return None
    if row["attempts"] == 1:
        count(connection, QUEUE_WAIT.observe(value=max(0, now - row["created_at"])))
    return _lease(row)


def renew(
    connection: Connection, lease: Lease, *, lease_s: float, progress: dict[str, Any] | None
) -> bool | None:
    """Whether a cancel has been asked for, or None if the lease is lost."""
    values = {**lease.fence, "lease_until": time.time() + lease_s, "progress": progress}
    cancel_requested: bool | None = connection.scalar(_RENEW, values)
    return cancel_requested


def finish(connection: Connection, lease: Lease, state: JobState, **values: Any) -> Job | None:
    """None if the lease is lost."""
    ended = end(connection, _END, state, **lease.fence, **values)
    return ended[0] if ended else None


def release(connection: Connection, lease: Lease) -> Job | None:
    """Put the job back in its place in the queue. Returns it if it was being cancelled, and so ends."""
    if cancelled := end(connection, _END.where(jobs.c.cancel_requested), "cancelled", **lease.fence):
        return cancelled[0]
    queued = {"state": "queued", "lease_until": None, "started_at": None, "progress": None}
    connection.execute(_RENEW, lease.fence | queued)
    return None


def retry_or_fail(connection: Connection, lease: Lease, error: JobError, *, limit: int) -> Job | None:
    """Count a fault against the job. Returns the job if that ends it."""
    faults = jobs.c.lost_leases if error.code == "worker_lost" else jobs.c.crashes
    statement = update(jobs).where(_HELD).values({faults: faults + 1})
    row = connection.execute(statement.returning(faults, jobs.c.cancel_requested), lease.fence).first()
    if row is None or row[0] < limit or row.cancel_requested:
        return release(connection, lease)
    message = f"{error.message} Gave up after {lease.attempt} attempt(s)."
    return finish(connection, lease, "failed", error={"code": error.code, "message": message})


def recover(connection: Connection, *, expired_by: float) -> list[Job]:
    """Take jobs back from workers that have gone silent. Returns those that this ends."""
    query = select(jobs).where(jobs.c.state == "running", jobs.c.lease_until < expired_by)
    error = JobError(code="worker_lost", message="The worker was lost each time it ran this job.")
    ended = []
    for row in connection.execute(query).mappings().all():
        count(connection, WORKER_RESTARTS.add(error.code))
        if job := retry_or_fail(connection, _lease(row), error, limit=MAX_LOST_LEASES):
            ended.append(job)
    return ended


def keep_awaiting(connection: Connection, job_id: str, *, lease_s: float) -> None:
    connection.execute(update(jobs).where(jobs.c.id == job_id), {"awaited_until": time.time() + lease_s})


def drop_unawaited(connection: Connection, *, expired_by: float) -> None:
    """Remove evaluations whose replica has gone silent. A worker that runs one finds its lease lost."""
    connection.execute(delete(jobs).where(jobs.c.awaited_until < expired_by))


def _lease(row: RowMapping) -> Lease:
    names = ("kind", "network", "ues", "time_limit_s", "created_at", "request_id", "key_name")
    return Lease(job_id=row["id"], attempt=row["attempts"], **{name: row[name] for name in names})
