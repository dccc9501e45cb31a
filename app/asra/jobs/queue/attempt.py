"""One attempt at one job: from its lease to a result, a failure or its return to the queue."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Any

from sqlalchemy import Connection

from asra.errors import InputError
from asra.jobs.processes.child import Child
from asra.jobs.processes.protocol import ChildLostError, TaskBugError
from asra.jobs.queue import leases
from asra.jobs.refusals import RefusalError
from asra.jobs.store import documents, networks
from asra.jobs.store.counters import count
from asra.jobs.store.database import Database
from asra.jobs.tasks.offsets import offsets_job
from asra.jobs.tasks.solving import Solved, evaluate_job, plan_job
from asra.logs import log
from asra.metrics import WORKER_RESTARTS
from asra.schema.job import Job, JobError, JobKind
from asra.settings import Settings

Ending = Callable[[Connection], Job | None]

TASKS: dict[JobKind, Callable[[bytes, bytes | None, datetime], Solved]] = {
    "plan": plan_job,
    "evaluation": evaluate_job,
    "offsets": offsets_job,
}
"""What a solver process runs for each kind of job, given its input, its network's memory and its time."""

# Reading and writing a snapshot are outside the time limit. This is about ten times what they take.
_OVERHEAD_S_PER_UE = 3e-4
_STORE_RETRY_S = 0.5


class _AbandonedError(Exception):
    """The solve is no longer wanted here, and its child has been killed."""


class Attempt:
    def __init__(
        self, lease: leases.Lease, database: Database, settings: Settings, abandon: threading.Event
    ) -> None:
        self._lease = lease
        self._database = database
        self._settings = settings
        self._abandon = abandon
        self._cancelled_at: float | None = None
        self._grace_s = settings.hang_grace_s + _OVERHEAD_S_PER_UE * lease.ues
        self._log = partial(log, job_id=lease.job_id, attempt=lease.attempt)

    def run(self, child: Child) -> Job | None:
        """Returns the job if this attempt ended it."""
        lease = self._lease
        waited_s = round(max(0, time.time() - lease.created_at), 3)
        self._log(
            "Job started",
            kind=lease.kind,
            key_name=lease.key_name,
            ues=lease.ues,
            waited_s=waited_s,
            pid=child.pid,
        )
        return self._record(self._solve(child))

    def _solve(self, child: Child) -> Ending:
        lease = self._lease
        try:
            timeout_s = 1.1 * lease.time_limit_s + self._grace_s
            solved = child.call(self._load_task(), timeout_s=timeout_s, on_tick=partial(self._tick, child))
        except (_AbandonedError, RefusalError):
            return partial(leases.release, lease=lease)
        except ChildLostError as error:
            self._log("A solver process was lost", logging.WARNING, reason=error.reason)
            return partial(self._retry_or_fail, JobError(code=error.reason, message=error.detail))
        except InputError as error:
            return partial(self._fail, JobError(code="invalid_input", message=str(error)))
        except TaskBugError as error:
            self._log("A job met a bug", logging.ERROR, **error.log_fields)
            return partial(self._fail, JobError(code="internal", message=error.detail))
        return partial(self._succeed, solved)

    def _load_task(self) -> Callable[[], Solved]:
        lease = self._lease
        with self._database.read() as connection:
            snapshot = documents.read(connection, lease.job_id, "snapshot")
            memory = networks.read_memory(connection, lease.network) if lease.network else None
        return partial(TASKS[lease.kind], snapshot, memory, datetime.fromtimestamp(lease.created_at, UTC))

    def _tick(self, child: Child, progress: dict[str, Any] | None) -> None:
        """Renew the lease, publish the bounds, and pass on a cancel."""
        if self._abandon.is_set():
            raise _AbandonedError
        try:
            with self._database.write(durable=False) as connection:
                cancel = leases.renew(
                    connection, self._lease, lease_s=self._settings.lease_s, progress=progress
                )
        except RefusalError:
            # The store may well be back before the solve ends.
            return
        if cancel is False:
            return
        # A job that is deleted, or has passed to another worker, is stopped as gently: the child stays warm.
        if self._cancelled_at is None:
            self._cancelled_at = time.monotonic()
            child.cancel()
        elif time.monotonic() - self._cancelled_at > self._grace_s:
            raise _AbandonedError

    def _record(self, ending: Ending) -> Job | None:
        """Keep trying while the store is down or full. If we stop first, the lease runs out instead."""
        while True:
            try:
                with self._database.write() as connection:
                    return ending(connection)
            except RefusalError:
                if self._abandon.wait(_STORE_RETRY_S):
                    return None

    def _succeed(self, solved: Solved, connection: Connection) -> Job | None:
        job = leases.finish(
            connection,
            self._lease,
            solved.state,
            result=solved.result,
            progress=solved.progress,
            kpis=solved.kpis,
        )
        if job is None:
            return None
        documents.add(connection, job.id, solved.document, solved.packed)
        count(connection, solved.increments)
        if solved.kpis:
            networks.add_scheme(connection, job, solved.kpis, reversals=solved.reversals)
        return job

    def _fail(self, error: JobError, connection: Connection) -> Job | None:
        return leases.finish(connection, self._lease, "failed", error=error.model_dump())

    def _retry_or_fail(self, error: JobError, connection: Connection) -> Job | None:
        count(connection, WORKER_RESTARTS.add(error.code))
        return leases.retry_or_fail(connection, self._lease, error, limit=self._settings.max_attempts)
