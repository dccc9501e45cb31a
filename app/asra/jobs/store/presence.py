"""Which workers are alive, for the metrics."""

import time

from sqlalchemy import Connection, delete, func, insert, or_, select

from asra.jobs.store.tables import workers


def announce(connection: Connection, worker_id: str, *, warm_solvers: int, lease_s: float) -> None:
    now = time.time()
    connection.execute(delete(workers).where(or_(workers.c.id == worker_id, workers.c.alive_until < now)))
    row = {"id": worker_id, "warm_solvers": warm_solvers, "alive_until": now + lease_s}
    connection.execute(insert(workers), row)


def warm_solvers(connection: Connection) -> int:
    query = select(func.sum(workers.c.warm_solvers)).where(workers.c.alive_until >= time.time())
    return connection.scalar(query) or 0
