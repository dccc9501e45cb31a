"""Accept a job: once for each idempotency key, and only while the queue has room."""

import hashlib
import time
import uuid
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, RowMapping, bindparam, func, insert, select

from asra.jobs.queue.endings import end, ending
from asra.jobs.refusals import RefusalError
from asra.jobs.store import documents
from asra.jobs.store.counters import count
from asra.jobs.store.reading import to_job
from asra.jobs.store.tables import IS_LIVE_PLAN, jobs
from asra.jobs.tasks.intake import CheckedInput
from asra.metrics import EVALUATIONS, JOBS_SUBMITTED
from asra.planning.clocks import CLOCK_TOLERANCE_S
from asra.schema.job import Job, JobKind

_INSERT = insert(jobs).returning(jobs)
_BY_KEY = select(jobs).where(jobs.c.idempotency_key == bindparam("key"))
_QUEUE_DEPTH = select(func.count()).where(jobs.c.state == "queued")
_BEFORE_ALL = -1e10


@dataclass(frozen=True, kw_only=True)
class Submission:
    """What a request says of its job, apart from the body."""

    kind: JobKind
    created_at: datetime
    what_if: bool = False
    supersede: bool = False
    key_name: str | None = None
    idempotency_key: str | None = None
    callback_url: str | None = None
    request_id: str | None = None
    awaited_s: float | None = None
    """For an evaluation: how long it is kept unless its request says that it still waits."""


def admit(
    connection: Connection, submission: Submission, checked: CheckedInput, *, max_queued: int
) -> tuple[Job, list[Job]]:
    """The job, and those that it superseded. A refusal rolls the transaction back, so it supersedes none."""
    request = f"{checked.digest}{submission.callback_url or ''}{' what_if' if submission.what_if else ''}"
    fingerprint = hashlib.sha256(request.encode()).hexdigest()
    if earlier := _holder_of(connection, submission.idempotency_key):
        if (earlier["fingerprint"], earlier["kind"]) != (fingerprint, submission.kind):
            raise RefusalError(
                "idempotency_key_reused",
                f"This Idempotency-Key belongs to job {earlier['id']}, "
                "which had another snapshot, callback or what_if.",
            )
        return to_job(earlier), []
    job_id, created_at = uuid.uuid4().hex, submission.created_at.timestamp()
    as_of = _as_of(connection, checked, created_at)
    superseded = _supersede(connection, job_id, checked.network, as_of) if submission.supersede else []
    _require_room(connection, max_queued)
    given = {name: value for name, value in (vars(checked) | vars(submission)).items() if name in jobs.c}
    ours = {"id": job_id, "state": "queued", "created_at": created_at, "as_of": as_of}
    ours["awaited_until"] = submission.awaited_s and time.time() + submission.awaited_s
    row = connection.execute(_INSERT, {**given, **ours, "fingerprint": fingerprint}).mappings().one()
    documents.add(connection, job_id, "snapshot", checked.packed)
    count(connection, (EVALUATIONS if submission.kind == "evaluation" else JOBS_SUBMITTED).add())
    return to_job(row), superseded


def foresee_refusal(connection: Connection, idempotency_key: str | None, *, max_queued: int) -> None:
    """Raise what `admit` would, if that does not depend on the snapshot."""
    if _holder_of(connection, idempotency_key) is None:
        _require_room(connection, max_queued)


def _as_of(connection: Connection, checked: CheckedInput, created_at: float) -> float:
    """A network's jobs are ordered by this, and then by arrival.

    It is the time of measurement, so that a late snapshot never displaces a fresh one. A time in the future
    says nothing, so such a job ties with the newest so far: it displaces those, and the next displaces it.
    """
    if checked.measured_at <= created_at + CLOCK_TOLERANCE_S:
        return min(checked.measured_at, created_at)
    query = select(jobs.c.as_of).where(IS_LIVE_PLAN, jobs.c.network == checked.network)
    newest: float | None = connection.scalar(query.order_by(jobs.c.as_of.desc()).limit(1))
    return _BEFORE_ALL if newest is None else newest


def _require_room(connection: Connection, max_queued: int) -> None:
    if connection.execute(_QUEUE_DEPTH).scalar_one() >= max_queued:
        raise RefusalError("queue_full", f"The queue is full ({max_queued} waiting); try again shortly.")


def _holder_of(connection: Connection, key: str | None) -> RowMapping | None:
    return None if key is None else connection.execute(_BY_KEY, {"key": key}).mappings().first()


def _supersede(connection: Connection, job_id: str, network: str | None, as_of: float) -> list[Job]:
    older = ending(IS_LIVE_PLAN, jobs.c.state == "queued", jobs.c.network == network, jobs.c.as_of <= as_of)
    error = {"code": "superseded", "message": f"Superseded by job {job_id}."}
    return end(connection, older, "cancelled", error=error)
