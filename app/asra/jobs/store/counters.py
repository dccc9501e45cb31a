"""The stored metrics: counters, and which workers are alive."""

import time
from collections.abc import Iterable

from sqlalchemy import Connection, delete, func, insert, or_, select, text

from asra.jobs.store.tables import counters, workers
from asra.metrics import Increment

# Both back ends spell an upsert this way, but SQLAlchemy has no shared construct for it.
_ADD = text(
    "INSERT INTO counters (name, labels, value) VALUES (:name, :labels, :value) "
    "ON CONFLICT (name, labels) DO UPDATE SET value = counters.value + excluded.value"
)


def count(connection: Connection, increments: Iterable[Increment]) -> None:
    if rows := [increment._asdict() for increment in increments]:
        connection.execute(_ADD, rows)


def totals(connection: Connection) -> list[Increment]:
    return [Increment(*row) for row in connection.execute(select(counters))]


def announce_worker(connection: Connection, worker_id: str, *, warm_solvers: int, lease_s: float) -> None:
    now = time.time()
    connection.execute(delete(workers).where(or_(workers.c.id == worker_id, workers.c.alive_until < now)))
    row = {"id": worker_id, "warm_solvers": warm_solvers, "alive_until": now + lease_s}
    connection.execute(insert(workers), row)


def warm_solvers(connection: Connection) -> int:
    query = select(func.sum(workers.c.warm_solvers)).where(workers.c.alive_until >= time.time())
    return connection.scalar(query) or 0
