"""Children that read and render for requests, so that the service itself stays quick to answer."""

import logging
import threading
from collections.abc import Callable
from typing import IO, Any, TypeVar

from asra.jobs.processes.child import Child
from asra.jobs.processes.protocol import ChildLostError
from asra.jobs.refusals import RefusalError, stopping
from asra.logs import log

T = TypeVar("T")

_TIMEOUT_S = 900


class Readers:
    """Grows to as many children as there are callers at once; the callers bound their own number."""

    def __init__(self, memory_limit_mb: int | None) -> None:
        self._memory_limit_mb = memory_limit_mb
        self._idle: list[Child] = []
        self._lock = threading.Lock()
        self._closed = False

    def call(self, task: Callable[..., T], body: IO[bytes] | None = None) -> T:
        child = self._take()
        try:
            return child.call(task, timeout_s=_TIMEOUT_S, body=body, on_tick=self._stop_if_closed)
        except ChildLostError as error:
            log("A reader process was lost", logging.WARNING, reason=error.reason)
            if error.reason == "out_of_memory":
                raise RefusalError(
                    "too_large", f"This is too large for the service. {error.detail}"
                ) from None
            raise RefusalError("reader_lost", f"The request could not be handled. {error.detail}") from None
        finally:
            self._give_back(child)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            while self._idle:
                self._idle.pop().kill()

    def _take(self) -> Child:
        with self._lock:
            while self._idle:
                # The one used last has the warmest caches.
                if (child := self._idle.pop()).alive:
                    return child
                child.kill()
        return Child(self._memory_limit_mb)

    def _give_back(self, child: Child) -> None:
        with self._lock:
            if self._closed or not child.alive:
                child.kill()
            else:
                self._idle.append(child)

    def _stop_if_closed(self, _note: Any) -> None:
        if self._closed:
            raise stopping()
