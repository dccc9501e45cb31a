"""Remove what has been kept long enough."""

import time

from sqlalchemy import delete, select

from asra.jobs.store.database import Database
from asra.jobs.store.tables import jobs, memories, networks

# Small batches keep the single writer free for new jobs.
_BATCH = 50


def remove_expired(database: Database, *, retention_s: float) -> int:
    """Returns the number of jobs removed."""
    now = time.time()
    removed = 0
    expired = select(jobs.c.id).where(jobs.c.finished_at < now - retention_s, jobs.c.kind != "evaluation")
    while True:
        with database.read() as connection:
            batch = connection.scalars(expired.limit(_BATCH)).all()
        if not batch:
            break
        with database.write() as connection:
            removed += connection.execute(delete(jobs).where(jobs.c.id.in_(batch))).rowcount
    with database.write() as connection:
        connection.execute(delete(memories).where(memories.c.expires_at < now))
        connection.execute(delete(networks).where(networks.c.updated_at < now - retention_s))
    if removed:
        database.reclaim_space()
    return removed
