"""The stored form. Changing it needs a migration, and every release must open what earlier ones wrote.

Times are seconds since the epoch.
"""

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
    MetaData,
    Table,
    Text,
)

metadata = MetaData()
_Json = JSON(none_as_null=True)

jobs = Table(
    "jobs",
    metadata,
    Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    # "plan", "offsets", or "evaluation": hidden work that lives only as long as its request.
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
    # The attempt's number is also its fencing token.
    Column("attempts", Integer, nullable=False, default=0),
    Column("crashes", Integer, nullable=False, default=0),
    Column("lost_leases", Integer, nullable=False, default=0),
    Column("lease_until", Double),
    Column("cancel_requested", Boolean, nullable=False, default=False),
    # That of a named API key starts with the name and a line break, which no header can hold.
    Column("idempotency_key", Text, unique=True),
    Column("fingerprint", Text),
    Column("callback_url", Text),
    Column("request_id", Text),
    Column("progress", _Json),
    Column("result", _Json),
    Column("error", _Json),
    Column("what_if", Boolean, nullable=False, default=False),
    Column("key_name", Text),
    # Its place among its network's jobs: see `admission._as_of`.
    Column("as_of", Double, nullable=False),
    # An evaluation's request keeps putting this off. Once it has passed, nobody waits for the answer.
    Column("awaited_until", Double),
    # The scheme's, for the network's history.
    Column("kpis", _Json),
    Index("jobs_by_state", "state", "number"),
    Index("jobs_by_network", "network", "as_of", "number"),
    Index("jobs_by_caller", "awaited_until"),
    Index("jobs_by_end", "finished_at"),
    sqlite_autoincrement=True,
)
# Only these make a network's scheme, history and metrics, and supersede or are superseded.
IS_LIVE_PLAN = (jobs.c.kind == "plan") & ~jobs.c.what_if

documents = Table(
    "documents",
    metadata,
    Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("json_gzip", LargeBinary, nullable=False),
)

networks = Table(
    "networks",
    metadata,
    Column("name", Text, primary_key=True),
    Column("updated_at", Double, nullable=False),
    Column("measured_at", Double),
    Column("planned_at", Double),
    Column("figures", _Json),
    Column("handovers", BigInteger, nullable=False, default=0),
    Column("failed_moves", BigInteger, nullable=False, default=0),
    Column("reversed_moves", BigInteger, nullable=False, default=0),
)

memories = Table(
    "memories",
    metadata,
    Column("network", Text, primary_key=True),
    Column("expires_at", Double, nullable=False),
    Column("json_gzip", LargeBinary, nullable=False),
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("job_id", Text, primary_key=True),
    Column("url", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("attempts", Integer, nullable=False, default=0),
    Column("due_at", Double, nullable=False),
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("warm_solvers", Integer, nullable=False),
    Column("alive_until", Double, nullable=False),
)

counters = Table(
    "counters",
    metadata,
    Column("name", Text, primary_key=True),
    Column("labels", Text, primary_key=True),
    Column("value", Double, nullable=False),
)
