"""What is kept for each named network: its steering memory, and the figures that the metrics show."""

import time
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, RowMapping, bindparam, delete, insert, or_, select, text, update

from asra.jobs.store.tables import memories, networks

_MEMORY = select(memories.c.json_gzip).where(memories.c.network == bindparam("network"))
_ADD_MOVES = text(
    "INSERT INTO networks (name, updated_at, handovers, failed_moves, reversed_moves) "
    "VALUES (:name, :now, :handovers, :failed, :reversed) ON CONFLICT (name) DO UPDATE SET "
    "updated_at = excluded.updated_at, handovers = networks.handovers + excluded.handovers, "
    "failed_moves = networks.failed_moves + excluded.failed_moves, "
    "reversed_moves = networks.reversed_moves + excluded.reversed_moves"
)
_SET_FIGURES = update(networks).where(
    networks.c.name == bindparam("network"),
    or_(networks.c.measured_at.is_(None), networks.c.measured_at <= bindparam("new_measured_at")),
)


def read_memory(connection: Connection, network: str) -> bytes | None:
    packed: bytes | None = connection.scalar(_MEMORY, {"network": network})
    return packed


def write_memory(connection: Connection, network: str, packed: bytes, *, expires_at: float) -> None:
    connection.execute(delete(memories).where(memories.c.network == network))
    row = {"network": network, "json_gzip": packed, "expires_at": expires_at}
    connection.execute(insert(memories), row)


def add_moves(
    connection: Connection, network: str, *, handovers: int = 0, failed: int = 0, reversals: int = 0
) -> None:
    counts = {"handovers": handovers, "failed": failed, "reversed": reversals}
    connection.execute(_ADD_MOVES, {"name": network, "now": time.time(), **counts})


def set_figures(connection: Connection, network: str, figures: dict[str, Any], *, measured_at: float) -> None:
    """Call `add_moves` first. The figures of a newer snapshot stay."""
    values = {"figures": figures, "measured_at": measured_at, "planned_at": time.time()}
    connection.execute(_SET_FIGURES, {"network": network, "new_measured_at": measured_at, **values})


def most_recent(connection: Connection, limit: int) -> Sequence[RowMapping]:
    query = select(networks).order_by(networks.c.updated_at.desc()).limit(limit)
    return connection.execute(query).mappings().all()
