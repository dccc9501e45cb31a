"""The stored metrics."""

from collections.abc import Iterable

from sqlalchemy import Connection, select, text

from asra.jobs.store.tables import counters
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
