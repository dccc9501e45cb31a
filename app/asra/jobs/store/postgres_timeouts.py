"""Connections that give up on a server that has gone silent.

The kernel of a frozen server still acknowledges every packet, so neither TCP's timeouts nor the server's own
ever fire. Only the client can notice.
"""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.errors import ConnectionTimeout

__all__ = ["ConnectionTimeout", "connect", "expect_ping", "expect_statements"]

T = TypeVar("T")

# The pool pings a connection before each use, so that is where nearly every freeze is found.
_PING_S = 2.0
# A statement may have to wait for the writers before it, each with a large document.
_STATEMENT_S = 120.0


class _Connection(psycopg.Connection[Any]):
    longest_silence_s = _STATEMENT_S

    def wait(self, gen: PQGen[T], *arguments: Any, **keywords: Any) -> T:
        return super().wait(self._until_silent(gen), *arguments, **keywords)

    def _until_silent(self, exchange: PQGen[T]) -> PQGen[T]:
        """The driver resumes an exchange several times a second, saying whether the socket is ready."""
        heard_at = time.monotonic()
        try:
            awaited = next(exchange)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.longest_silence_s:
                    self.pgconn.finish()
                    raise ConnectionTimeout("the server does not answer")
                awaited = exchange.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


def connect(_dialect: object, _record: object, arguments: list[Any], keywords: dict[str, Any]) -> _Connection:
    return _Connection.connect(*arguments, **keywords)


def expect_statements(connection: _Connection, *_: object) -> None:
    connection.longest_silence_s = _STATEMENT_S


def expect_ping(connection: _Connection | None, *_: object) -> None:
    if connection:
        connection.longest_silence_s = _PING_S
