"""Remove what has been kept long enough."""

import time

from sqlalchemy import delete, select

from asra.jobs.store.database import Database
from asra.jobs.store.tables import jobs, memories, networks

# An evaluation is removed by its own request, unless the replica died first.
_EVALUATION_LIFE_S = 600
# Small batches keep the single writer free for new jobs.
_BATCH = 50


def remove_expired(database: Database, *, retention_s: float) -> int:
    """Returns the number of jobs removed."""
    now = time.time()
    removed = 0
    for expired in (
        (jobs.c.kind == "plan") & (jobs.c.finished_at < now - retention_s),
        (jobs.c.kind == "evaluation") & (jobs.c.finished_at < now - _EVALUATION_LIFE_S),
    ):
        while True:
            with database.read() as connection:
                batch = connection.scalars(select(jobs.c.id).where(expired).limit(_BATCH)).all()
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
