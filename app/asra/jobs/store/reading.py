"""Find jobs, and present a stored row as the public model."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, RowMapping, Select, bindparam, func, select, true

from asra.jobs.refusals import job_not_found
from asra.jobs.store.tables import IS_LIVE_PLAN, jobs
from asra.schema.job import Job, JobLinks, JobPage, JobState

Reach = frozenset[str] | None
"""The networks that a caller may see. None is all of them, and the jobs that name none."""

_BY_ID = select(jobs).where(jobs.c.id == bindparam("job_id"))
_NEWEST_WITH_SCHEME = (
    select(jobs)
    .where(IS_LIVE_PLAN, jobs.c.network == bindparam("network"), jobs.c.result.is_not(None))
    .order_by(jobs.c.as_of.desc(), jobs.c.number.desc())
    .limit(1)
)
_TIMES = ("measured_at", "created_at", "started_at", "finished_at")


def within(reach: Reach, network: Column[str]) -> ColumnElement[bool]:
    return true() if reach is None else network.in_(reach)


def to_job(row: RowMapping) -> Job:
    path = f"/v1/jobs/{row['id']}"
    scheme, report = ("offsets", "offsets/report") if row["kind"] == "offsets" else ("scheme", "report")
    links = JobLinks(self=path, scheme=f"{path}/{scheme}", report=f"{path}/{report}", cancel=f"{path}/cancel")
    times = {name: datetime.fromtimestamp(row[name], UTC) for name in _TIMES if row[name] is not None}
    return Job.model_validate({**row, **times, "links": links})


def get_job(connection: Connection, job_id: str) -> Job:
    row = connection.execute(_BY_ID, {"job_id": job_id}).mappings().first()
    if row is None:
        raise job_not_found()
    return to_job(row)


def list_jobs(
    connection: Connection,
    reach: Reach = None,
    *,
    network: str | None = None,
    state: JobState | None = None,
    what_if: bool | None = None,
    limit: int,
    cursor: str | None = None,
) -> JobPage:
    wanted = {"network": network, "state": state, "what_if": what_if}
    query = select(jobs).where(jobs.c.kind != "evaluation", within(reach, jobs.c.network))
    query = query.where(*(jobs.c[name] == value for name, value in wanted.items() if value is not None))
    rows, next_cursor = page_of(connection, query, limit=limit, cursor=cursor)
    return JobPage(jobs=[to_job(row) for row in rows], next_cursor=next_cursor)


def page_of(
    connection: Connection, query: Select[Any], *, limit: int, cursor: str | None
) -> tuple[Sequence[RowMapping], str | None]:
    """Newest first, with the next cursor. That is a job's number, so pages stay whole as jobs come and go."""
    if cursor is not None:
        query = query.where(jobs.c.number < int(cursor))
    rows = connection.execute(query.order_by(jobs.c.number.desc()).limit(limit + 1)).mappings().all()
    return rows[:limit], str(rows[limit - 1]["number"]) if len(rows) > limit else None


def newest_with_scheme(connection: Connection, network: str) -> Job | None:
    """The job whose scheme is the network's."""
    row = connection.execute(_NEWEST_WITH_SCHEME, {"network": network}).mappings().first()
    return to_job(row) if row else None


def count_by_state(connection: Connection) -> dict[str, int]:
    query = select(jobs.c.state, func.count()).group_by(jobs.c.state)
    return dict(connection.execute(query).all())


def oldest_queued_at(connection: Connection) -> float | None:
    at: float | None = connection.scalar(select(func.min(jobs.c.created_at)).where(jobs.c.state == "queued"))
    return at
