"""The first schema."""

from alembic import op
from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Text,
)

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "jobs",
        Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
        Column("id", Text, nullable=False, unique=True),
        Column("kind", Text, nullable=False),
        Column("state", Text, nullable=False),
        Column("network", Text),
        Column("algorithm", Text, nullable=False),
        Column("ues", Integer, nullable=False),
        Column("nodes", Integer, nullable=False),
        Column("time_limit_s", Double, nullable=False),
        Column("measured_at", Double, nullable=False),
        Column("created_at", Double, nullable=False),
        Column("started_at", Double),
        Column("finished_at", Double),
        Column("attempts", Integer, nullable=False),
        Column("crashes", Integer, nullable=False),
        Column("lost_leases", Integer, nullable=False),
        Column("lease_until", Double),
        Column("cancel_requested", Boolean, nullable=False),
        Column("idempotency_key", Text, unique=True),
        Column("fingerprint", Text),
        Column("callback_url", Text),
        Column("request_id", Text),
        Column("progress", JSON),
        Column("result", JSON),
        Column("error", JSON),
        Index("jobs_by_state", "state", "number"),
        Index("jobs_by_network", "network", "measured_at"),
        Index("jobs_by_end", "finished_at"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "documents",
        Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        Column("name", Text, primary_key=True),
        Column("json_gzip", LargeBinary, nullable=False),
    )
    op.create_table(
        "networks",
        Column("name", Text, primary_key=True),
        Column("updated_at", Double, nullable=False),
        Column("measured_at", Double),
        Column("planned_at", Double),
        Column("figures", JSON),
        Column("handovers", BigInteger, nullable=False),
        Column("failed_moves", BigInteger, nullable=False),
        Column("reversed_moves", BigInteger, nullable=False),
    )
    op.create_table(
        "memories",
        Column("network", Text, primary_key=True),
        Column("expires_at", Double, nullable=False),
        Column("json_gzip", LargeBinary, nullable=False),
    )
    op.create_table(
        "webhooks",
        Column("job_id", Text, primary_key=True),
        Column("url", Text, nullable=False),
        Column("body", Text, nullable=False),
        Column("attempts", Integer, nullable=False),
        Column("due_at", Double, nullable=False),
    )
    op.create_table(
        "workers",
        Column("id", Text, primary_key=True),
        Column("warm_solvers", Integer, nullable=False),
        Column("alive_until", Double, nullable=False),
    )
    op.create_table(
        "counters",
        Column("name", Text, primary_key=True),
        Column("labels", Text, primary_key=True),
        Column("value", Double, nullable=False),
    )
