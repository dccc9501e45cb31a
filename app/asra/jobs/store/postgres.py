"""The cluster's store: PostgreSQL, shared by any number of replicas and workers."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from sqlalchemy import Connection, create_engine, make_url

from asra.jobs.store.database import Database

_WRITER_LOCK = int.from_bytes(b"asra")
# A writer that freezes, or loses its network, must not keep the lock from everyone else.
_TAKE_TURN = (
    "SELECT set_config('idle_in_transaction_session_timeout', '10s', true), "
    f"pg_advisory_xact_lock({_WRITER_LOCK})"
)
_CONNECTION_DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "30000", "keepalives_idle": "10"}


class PostgresDatabase(Database):
    shared = True

    def __init__(self, url: str) -> None:
        address = make_url(url).set(drivername="postgresql+psycopg")
        self._engine = create_engine(
            address.set(query={**_CONNECTION_DEFAULTS, **address.query}),
            pool_pre_ping=True,
            pool_size=5,
            max_overflow=5,
            hide_parameters=True,
        )

    def reclaim_space(self) -> None:
        """Autovacuum does it."""

    def close(self) -> None:
        self._engine.dispose()

    def _reader(self) -> AbstractContextManager[Connection]:
        return self._engine.connect()

    @contextmanager
    def _writer(self, *, durable: bool) -> Iterator[Connection]:
        # Always durable: a worker outlives a crash of the database, and so must its fencing token.
        with self._engine.begin() as connection:
            connection.exec_driver_sql(_TAKE_TURN)
            yield connection
