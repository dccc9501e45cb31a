"""The cluster's store: PostgreSQL, shared by any number of replicas and workers."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, create_engine, event, make_url
from sqlalchemy.exc import DBAPIError

from asra.jobs.refusals import store_silent
from asra.jobs.store.database import READ_ONLY_CODES, Database

_WRITER_LOCK = int.from_bytes(b"asra")
# A writer that freezes, or loses its network, must not keep the lock from everyone else.
_TAKE_TURN = (
    "SELECT set_config('idle_in_transaction_session_timeout', '10s', true), "
    f"pg_advisory_xact_lock({_WRITER_LOCK})"
)
_CONNECTION_DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "30000", "keepalives_idle": "10"}
_PAUSE_AFTER_TIMEOUT_S = 0.5


class PostgresDatabase(Database):
    shared = True

    def __init__(self, url: str) -> None:
        # Only the extra `cluster` has the driver.
        from asra.jobs.store import postgres_timeouts

        address = make_url(url).set(drivername="postgresql+psycopg")
        self._engine = create_engine(
            address.set(query={**_CONNECTION_DEFAULTS, **address.query}),
            pool_pre_ping=True,
            pool_size=5,
            max_overflow=10,
            hide_parameters=True,
        )
        event.listen(self._engine, "do_connect", postgres_timeouts.connect)
        event.listen(self._engine, "checkout", postgres_timeouts.expect_statements)
        event.listen(self._engine, "checkin", postgres_timeouts.expect_ping)
        self._timeout_error = postgres_timeouts.ConnectionTimeout
        self._paused_until = 0.0

    def reclaim_space(self) -> None:
        """Autovacuum does it."""

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _reader(self) -> Iterator[Connection]:
        # Requests that queued up behind one timeout should not each sit through their own.
        if time.monotonic() < self._paused_until:
            raise store_silent()
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            if isinstance(error.orig, self._timeout_error):
                self._paused_until = time.monotonic() + _PAUSE_AFTER_TIMEOUT_S
            if getattr(error.orig, "sqlstate", None) in READ_ONLY_CODES:
                # After a failover, or once the setting is undone, only new connections can write.
                self._engine.dispose()
            raise

    @contextmanager
    def _writer(self, *, durable: bool) -> Iterator[Connection]:
        # Always durable: a worker outlives a crash of the database, and so must its fencing token.
        with self._reader() as connection, connection.begin():
            connection.exec_driver_sql(_TAKE_TURN)
            yield connection
