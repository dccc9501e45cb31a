"""What is kept for each named network: its memory of outcomes, its totals and newest figures, its history."""

import time
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, RowMapping, bindparam, delete, insert, select, text, update

from asra.jobs.refusals import network_not_found
from asra.jobs.store.reading import Reach, newest_with_scheme, page_of, within
from asra.jobs.store.tables import IS_LIVE_PLAN, jobs, memories, networks
from asra.schema.job import Job
from asra.schema.networks import History, HistoryRow, Network, NetworkPage

_MEMORY = select(memories.c.json_gzip).where(memories.c.network == bindparam("network"))
_ADD_MOVES = text(
    "INSERT INTO networks (name, updated_at, handovers, failed_moves, reversed_moves) "
    "VALUES (:name, :now, :handovers, :failed, :reversed) ON CONFLICT (name) DO UPDATE SET "
    "updated_at = excluded.updated_at, handovers = networks.handovers + excluded.handovers, "
    "failed_moves = networks.failed_moves + excluded.failed_moves, "
    "reversed_moves = networks.reversed_moves + excluded.reversed_moves"
)
_SET_FIGURES = update(networks).where(networks.c.name == bindparam("network"))


def read_memory(connection: Connection, network: str) -> bytes | None:
    packed: bytes | None = connection.scalar(_MEMORY, {"network": network})
    return packed


def write_memory(connection: Connection, network: str, packed: bytes, *, expires_at: float) -> None:
    clear_memory(connection, network)
    row = {"network": network, "json_gzip": packed, "expires_at": expires_at}
    connection.execute(insert(memories), row)


def clear_memory(connection: Connection, network: str) -> None:
    connection.execute(delete(memories).where(memories.c.network == network))


def add_moves(
    connection: Connection, network: str, *, handovers: int = 0, failed: int = 0, reversals: int = 0
) -> None:
    counts = {"handovers": handovers, "failed": failed, "reversed": reversals}
    connection.execute(_ADD_MOVES, {"name": network, "now": time.time(), **counts})


def add_scheme(connection: Connection, job: Job, kpis: dict[str, Any], *, reversals: int) -> None:
    """Count the moves of a job that has just ended, unless it is a trial. Newer figures stay."""
    if job.what_if or job.network is None or job.result is None:
        return
    add_moves(connection, job.network, handovers=job.result.handovers, reversals=reversals)
    newest = newest_with_scheme(connection, job.network)
    if newest and newest.id == job.id:
        figures = {"result": job.result.model_dump(), "kpis": kpis}
        times = {"measured_at": job.measured_at.timestamp(), "planned_at": time.time()}
        connection.execute(_SET_FIGURES, {"network": job.network, "figures": figures, **times})


def most_recent(connection: Connection, reach: Reach, limit: int) -> Sequence[RowMapping]:
    query = select(networks).where(within(reach, networks.c.name))
    return connection.execute(query.order_by(networks.c.updated_at.desc()).limit(limit)).mappings().all()


def require_known(connection: Connection, network: str) -> None:
    """A misspelt name should not look like a network with nothing to show."""
    names = (networks.c.name, memories.c.network, jobs.c.network)
    if not any(connection.scalar(select(name).where(name == network).limit(1)) for name in names):
        raise network_not_found()


def list_networks(connection: Connection, reach: Reach, *, limit: int, cursor: str | None) -> NetworkPage:
    query = select(networks).where(within(reach, networks.c.name), networks.c.name > (cursor or ""))
    rows = connection.execute(query.order_by(networks.c.name).limit(limit + 1)).mappings().all()
    listed = []
    for row in rows[:limit]:
        job = newest_with_scheme(connection, row["name"])
        listed.append(Network(**row, job=job, age_s=age_s(job) if job else None))
    return NetworkPage(networks=listed, next_cursor=listed[-1].name if len(rows) > limit else None)


def age_s(job: Job) -> float:
    """Since its snapshot was measured, which cannot have been after it arrived."""
    return max(0.0, (datetime.now(UTC) - min(job.measured_at, job.created_at)).total_seconds())


def history(connection: Connection, network: str, *, limit: int, cursor: str | None) -> History:
    require_known(connection, network)
    query = select(jobs).where(IS_LIVE_PLAN, jobs.c.network == network, jobs.c.kpis.is_not(None))
    rows, next_cursor = page_of(connection, query, limit=limit, cursor=cursor)
    return History(network=network, rows=[_history_row(row) for row in rows], next_cursor=next_cursor)


def _history_row(row: RowMapping) -> HistoryRow:
    times = {name: datetime.fromtimestamp(row[name], UTC) for name in ("measured_at", "created_at")}
    return HistoryRow(job_id=row["id"], kpis=row["kpis"], **times, **row["result"])
