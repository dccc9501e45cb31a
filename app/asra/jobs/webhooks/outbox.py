"""Webhooks that are still to be delivered. Each is added in the transaction that ends its job."""

import json
import time
from typing import NamedTuple

from sqlalchemy import Connection, delete, func, insert, select, update

from asra.jobs.store.tables import webhooks
from asra.schema.job import Job


class Webhook(NamedTuple):
    job_id: str
    url: str
    body: str
    attempts: int


def add(connection: Connection, job: Job, url: str) -> None:
    data = job.model_dump(mode="json")
    body = json.dumps({"type": f"job.{job.state}", "timestamp": data["finished_at"], "data": data})
    connection.execute(insert(webhooks), {"job_id": job.id, "url": url, "body": body, "due_at": time.time()})


def next_due_at(connection: Connection) -> float | None:
    at: float | None = connection.scalar(select(func.min(webhooks.c.due_at)))
    return at


def claim(connection: Connection, *, lease_s: float) -> Webhook | None:
    """Take one that is due. It falls due again after `lease_s`, in case its sender dies."""
    now = time.time()
    due = select(webhooks.c.job_id).where(webhooks.c.due_at <= now).order_by(webhooks.c.due_at).limit(1)
    statement = (
        update(webhooks)
        .where(webhooks.c.job_id == due.correlate(None).scalar_subquery())
        .values(due_at=now + lease_s, attempts=webhooks.c.attempts + 1)
        .returning(*(webhooks.c[name] for name in Webhook._fields))
    )
    row = connection.execute(statement).first()
    return Webhook(*row) if row else None


def postpone(connection: Connection, job_id: str, delay_s: float) -> None:
    connection.execute(update(webhooks).where(webhooks.c.job_id == job_id), {"due_at": time.time() + delay_s})


def remove(connection: Connection, job_id: str) -> None:
    connection.execute(delete(webhooks).where(webhooks.c.job_id == job_id))


def pending(connection: Connection) -> int:
    return connection.execute(select(func.count()).select_from(webhooks)).scalar_one()
