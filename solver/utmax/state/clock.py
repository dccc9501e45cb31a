"""The time limit and the caller's cancel, as one flag that kernels can read."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol, Self

import numpy as np

from utmax.arrays import Flags

POLL_S = 0.02


class TimeUpError(Exception):
    """Leaves work that is of no use half done, such as building a model."""


def insist_on_time(stop: Flags) -> None:
    if stop[0]:
        raise TimeUpError


class Cancel(Protocol):
    """Anything like `threading.Event`."""

    def is_set(self) -> bool: ...


class Clock:
    """`is_up` raises `stop[0]` at the limit, at the end of a stage, or on cancel.

    If `watched`, a thread keeps calling it.
    """

    def __init__(self, limit_s: float, cancel: Cancel | None = None, *, watched: bool = True) -> None:
        self._limit_s = self._until_s = limit_s
        self.stop: Flags = np.zeros(1, np.bool_)
        self.cancelled = False
        self._cancel, self._watched = cancel, watched
        self._started = time.perf_counter()
        self._closed, self._lock = threading.Event(), threading.Lock()

    def __enter__(self) -> Self:
        if self._watched:
            threading.Thread(target=self._watch, name="utmax-clock", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop[0] = True
        self._closed.set()

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining_s(self) -> float:
        return 0.0 if self.is_up() else max(self._until_s - self.elapsed_s, 0.0)

    def is_up(self) -> bool:
        """Whether the work must end now."""
        with self._lock:
            if not self.stop[0]:
                if self._cancel is not None and self._cancel.is_set():
                    self.cancelled = self.stop[0] = True
                elif self.elapsed_s >= self._until_s:
                    self.stop[0] = True
            return bool(self.stop[0])

    @contextmanager
    def stage(self, share: float) -> Iterator[None]:
        """Within this, the time is up after `share` of what is left."""
        self._until_s = min(self._limit_s, self.elapsed_s + share * self.remaining_s)
        with suppress(TimeUpError):
            yield
        with self._lock:
            self._until_s = self._limit_s
            self.stop[0] = self.cancelled or self.elapsed_s >= self._limit_s

    def _watch(self) -> None:
        while not self._closed.wait(POLL_S):
            self.is_up()
