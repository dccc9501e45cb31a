"""Transactions on SQLite or PostgreSQL.

On both, one writer runs at a time. That makes every read-then-write in the store safe as it is written,
and the two back ends behave alike.
"""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from asra.jobs.refusals import RefusalError, disk_full
from asra.logs import log

# SQLite reports a used-up quota as a failed write.
_DISK_FULL_CODES = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "53100")
# A standby, a database that is set read-only, or a user who may not write.
READ_ONLY_CODES = ("SQLITE_READONLY", "25006", "42501")
WRITE_NOTHING = "DELETE FROM jobs WHERE 0 = 1"


class Database(ABC):
    """`shared` says whether other processes may use the store too."""

    shared: bool

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with _refusing_when_unavailable(), self._reader() as connection:
            yield connection

    @contextmanager
    def write(self, *, durable: bool = True) -> Iterator[Connection]:
        """A transaction. One that is not `durable` survives a crash, but maybe not a power cut."""
        with _refusing_when_unavailable(), self._writer(durable=durable) as connection:
            yield connection

    def check(self) -> None:
        """Raise a refusal unless the store could take a job. It does not wait for the writer's turn."""
        with self.read() as connection:
            # SQLite's readers may not write, and its file was found writable when it was opened.
            connection.exec_driver_sql(WRITE_NOTHING if self.shared else "SELECT 1 FROM jobs LIMIT 1")

    @abstractmethod
    def reclaim_space(self) -> None:
        """Give the space of deleted rows back."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _reader(self) -> AbstractContextManager[Connection]: ...

    @abstractmethod
    def _writer(self, *, durable: bool) -> AbstractContextManager[Connection]: ...


@contextmanager
def _refusing_when_unavailable() -> Iterator[None]:
    try:
        yield
    except (DBAPIError, PoolTimeoutError) as error:
        cause = getattr(error, "orig", error)
        code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None)
        if isinstance(error, DBAPIError) and not (
            isinstance(error, OperationalError) or error.connection_invalidated or code in READ_ONLY_CODES
        ):
            raise
        log("The store is not available", logging.WARNING, cause=code or type(cause).__name__)
        if code in _DISK_FULL_CODES:
            raise disk_full() from error
        if code in READ_ONLY_CODES:
            raise RefusalError("store_unavailable", "The job store is read-only; try again.") from error
        raise RefusalError("store_unavailable", "The job store cannot be used now; try again.") from error
