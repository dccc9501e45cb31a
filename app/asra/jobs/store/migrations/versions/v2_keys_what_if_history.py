"""What-if jobs, the name of a job's key, the order of a network's jobs, and their KPIs for its history.

Columns are only added. Rebuilding a table would, on SQLite, delete the documents that refer to it.
"""

import json
import zlib
from typing import Any

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Double, Text, bindparam, false, text

revision = "2"
down_revision = "1"

# As `admission._as_of` was at this revision: a job dated over 300 s ahead ranks with the newest before it.
_RANK_BY_OWN_TIME = """
    UPDATE jobs SET as_of = CASE
        WHEN measured_at > created_at + 300 THEN -1e10
        WHEN measured_at > created_at THEN created_at
        ELSE measured_at
    END"""
_RANK_BY_ARRIVAL = """
    UPDATE jobs SET as_of = so_far.newest
    FROM (
        SELECT number, max(as_of) OVER (PARTITION BY network ORDER BY number) AS newest
        FROM jobs WHERE kind = 'plan'
    ) AS so_far
    WHERE jobs.number = so_far.number AND jobs.measured_at > jobs.created_at + 300"""
# A scheme's KPIs are among its first fields, so the rest of it, which may be very large, is not read.
_SCHEME_START = text(
    "SELECT substr(json_gzip, 1, 65536) FROM documents WHERE job_id = :id AND name = 'scheme'"
)
_SET_KPIS = text("UPDATE jobs SET kpis = :kpis WHERE id = :id").bindparams(bindparam("kpis", type_=JSON))


def upgrade() -> None:
    op.add_column("jobs", Column("what_if", Boolean, nullable=False, server_default=false()))
    op.add_column("jobs", Column("key_name", Text))
    op.add_column("jobs", Column("as_of", Double, nullable=False, server_default="0"))
    op.add_column("jobs", Column("awaited_until", Double))
    op.add_column("jobs", Column("kpis", JSON))
    op.execute(_RANK_BY_OWN_TIME)
    op.execute(_RANK_BY_ARRIVAL)
    op.drop_index("jobs_by_network")
    op.create_index("jobs_by_network", "jobs", ["network", "as_of", "number"])
    op.create_index("jobs_by_caller", "jobs", ["awaited_until"])
    op.execute("UPDATE jobs SET awaited_until = 0 WHERE kind = 'evaluation'")
    store = op.get_bind()
    planned = text("SELECT id FROM jobs WHERE network IS NOT NULL AND result IS NOT NULL")
    for job_id in store.scalars(planned).all():
        if kpis := _kpis(store.scalar(_SCHEME_START, {"id": job_id}) or b""):
            store.execute(_SET_KPIS, {"id": job_id, "kpis": kpis})


def _kpis(scheme_start: bytes) -> Any:
    """None for a damaged scheme, which must not keep the store from opening."""
    try:
        start = zlib.decompressobj(wbits=31).decompress(scheme_start, 16384).decode(errors="replace")
        return json.JSONDecoder().raw_decode(start.partition(',"kpis":')[2])[0]
    except (zlib.error, ValueError):
        return None
