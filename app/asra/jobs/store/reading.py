"""Find jobs, and present a stored row as the public model."""

from datetime import UTC, datetime

from sqlalchemy import Connection, RowMapping, bindparam, func, select

from asra.jobs.refusals import RefusalError, job_not_found
from asra.jobs.store.tables import jobs
from asra.schema.job import Job, JobLinks, JobPage, JobState

_BY_ID = select(jobs).where(jobs.c.id == bindparam("job_id"))
_PLANS = select(jobs).where(jobs.c.kind == "plan")
_TIMES = ("measured_at", "created_at", "started_at", "finished_at")


def to_job(row: RowMapping) -> Job:
    path = f"/v1/jobs/{row['id']}"
    links = JobLinks(self=path, scheme=f"{path}/scheme", report=f"{path}/report", cancel=f"{path}/cancel")
    times = {name: datetime.fromtimestamp(row[name], UTC) for name in _TIMES if row[name] is not None}
    return Job.model_validate({**row, **times, "links": links})


def get_job(connection: Connection, job_id: str) -> Job:
    row = connection.execute(_BY_ID, {"job_id": job_id}).mappings().first()
    if row is None:
        raise job_not_found()
    return to_job(row)


def list_jobs(
    connection: Connection, *, network: str | None, state: JobState | None, limit: int, cursor: str | None
) -> JobPage:
    """The cursor is a job's number, so pages stay whole while jobs come and go."""
    query = _PLANS.order_by(jobs.c.number.desc()).limit(limit + 1)
    if network is not None:
        query = query.where(jobs.c.network == network)
    if state is not None:
        query = query.where(jobs.c.state == state)
    if cursor is not None:
        query = query.where(jobs.c.number < int(cursor))
    rows = connection.execute(query).mappings().all()
    next_cursor = str(rows[limit - 1]["number"]) if len(rows) > limit else None
    return JobPage(jobs=[to_job(row) for row in rows[:limit]], next_cursor=next_cursor)


def newest_with_scheme(connection: Connection, network: str) -> Job:
    """Newest by time of measurement, so that a late or slow old snapshot never displaces a fresh one."""
    query = _PLANS.where(jobs.c.network == network, jobs.c.result.is_not(None))
    query = query.order_by(jobs.c.measured_at.desc(), jobs.c.number.desc()).limit(1)
    row = connection.execute(query).mappings().first()
    if row is None:
        raise RefusalError("not_found", "That network has no scheme.")
    return to_job(row)


def count_by_state(connection: Connection) -> dict[str, int]:
    query = select(jobs.c.state, func.count()).group_by(jobs.c.state)
    return dict(connection.execute(query).all())


def oldest_queued_at(connection: Connection) -> float | None:
    at: float | None = connection.scalar(select(func.min(jobs.c.created_at)).where(jobs.c.state == "queued"))
    return at
