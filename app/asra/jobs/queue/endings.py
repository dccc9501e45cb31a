"""The one way a job ends, so that its webhook and its count can never be missed or doubled."""

import time
from typing import Any

from sqlalchemy import ColumnElement, Connection, Update, delete, update

from asra.jobs.refusals import job_not_found
from asra.jobs.store.counters import count
from asra.jobs.store.reading import to_job
from asra.jobs.store.tables import jobs
from asra.jobs.webhooks import outbox
from asra.metrics import JOBS_FINISHED
from asra.schema.job import Job, JobState


def ending(*conditions: ColumnElement[bool]) -> Update:
    """The statement that `end` runs to choose its jobs."""
    return update(jobs).where(jobs.c.finished_at.is_(None), *conditions).returning(jobs)


def end(connection: Connection, statement: Update, state: JobState, **values: Any) -> list[Job]:
    """`values` holds further columns to set, and the statement's own parameters."""
    values |= {"state": state, "finished_at": time.time(), "lease_until": None}
    ended = []
    for row in connection.execute(statement, values).mappings().all():
        ended.append(job := to_job(row))
        if row["kind"] != "evaluation":
            count(connection, JOBS_FINISHED.add(state))
        if row["callback_url"]:
            outbox.add(connection, job, row["callback_url"])
    return ended


def cancel(connection: Connection, job_id: str) -> list[Job]:
    """A queued job ends now. A running one is flagged, and its worker ends it with the best scheme."""
    this_job = jobs.c.id == job_id
    connection.execute(update(jobs).where(this_job, jobs.c.state == "running").values(cancel_requested=True))
    return end(connection, ending(this_job, jobs.c.state == "queued"), "cancelled", cancel_requested=True)


def remove(connection: Connection, job_id: str) -> list[Job]:
    """A job that has not ended is cancelled first, so that whoever waits for it hears."""
    ended = end(connection, ending(jobs.c.id == job_id), "cancelled", cancel_requested=True)
    if not connection.execute(delete(jobs).where(jobs.c.id == job_id)).rowcount:
        raise job_not_found()
    return ended
