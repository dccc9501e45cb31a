"""The embedded store: one SQLite file, owned by one service."""

import fcntl
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, QueuePool, create_engine

from asra.jobs.store.database import Database
from asra.settings import StartupError

FILE_NAME = "asra.sqlite3"
_HAS_RETURNING = (3, 35)
# auto_vacuum only takes effect if it comes before the first table, and before WAL.
_WRITER_PRAGMAS = ("auto_vacuum=FULL", "journal_mode=WAL", "journal_size_limit=8388608", "foreign_keys=ON")


class SqliteDatabase(Database):
    """All writes go through one connection: before 3.51.3, two writing to one WAL can corrupt it."""

    shared = False

    def __init__(self, folder: Path) -> None:
        if sqlite3.sqlite_version_info < _HAS_RETURNING:
            found = ".".join(map(str, sqlite3.sqlite_version_info))
            raise StartupError(
                f"This Python has SQLite {found}, and the job store needs 3.35 or later. "
                "Use a newer Python or the container image, or set ASRA_DATABASE_URL."
            )
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._folder_lock = (folder / "asra.lock").open("a")
        try:
            fcntl.flock(self._folder_lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._folder_lock.close()
            raise StartupError(
                f"Another service is using the data folder {folder}. Stop it, or choose another --data-dir."
            ) from None
        self._turn = threading.Lock()
        self._connection = _engine(folder / FILE_NAME, _WRITER_PRAGMAS).connect()
        self._readers = _engine(folder / FILE_NAME, ("query_only=ON",))

    def reclaim_space(self) -> None:
        with self._turn, self._connection.begin():
            self._connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        with self._turn:
            self._readers.dispose()
            self._connection.close()
            self._connection.engine.dispose()
            self._folder_lock.close()

    def _reader(self) -> AbstractContextManager[Connection]:
        return self._readers.connect()

    @contextmanager
    def _writer(self, *, durable: bool) -> Iterator[Connection]:
        with self._turn, self._connection.begin():
            driver = self._connection.connection.driver_connection
            assert driver is not None
            if driver.in_transaction:
                # A commit that failed can leave its transaction open.
                driver.rollback()
            driver.execute(f"PRAGMA synchronous={'FULL' if durable else 'NORMAL'}")
            # Left to itself the driver would run migrations outside the transaction.
            driver.execute("BEGIN")
            yield self._connection


def _engine(file: Path, pragmas: tuple[str, ...]) -> Engine:
    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(file, check_same_thread=False)
        for pragma in pragmas:
            connection.execute(f"PRAGMA {pragma}")
        return connection

    return create_engine(
        "sqlite://",
        creator=connect,
        poolclass=QueuePool,
        max_overflow=-1,
        pool_use_lifo=True,
        hide_parameters=True,
    )
