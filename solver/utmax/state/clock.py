"""The time limit and the caller's cancel, as one flag that kernels can read."""

import threading
import time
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
    """`is_up` raises `stop[0]` after `limit_s` or on cancel. If `watched`, a thread keeps calling it."""

    def __init__(self, limit_s: float, cancel: Cancel | None = None, *, watched: bool = True) -> None:
        self.limit_s = limit_s
        self.stop: Flags = np.zeros(1, np.bool_)
        self.cancelled = False
        self._cancel, self._watched = cancel, watched
        self._started = time.perf_counter()
        self._closed = threading.Event()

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
        return 0.0 if self.is_up() else max(self.limit_s - self.elapsed_s, 0.0)

    def is_up(self) -> bool:
        """Whether the work must end now."""
        if not self.stop[0]:
            if self._cancel is not None and self._cancel.is_set():
                self.cancelled = self.stop[0] = True
            elif self.elapsed_s >= self.limit_s:
                self.stop[0] = True
        return bool(self.stop[0])

    def has_time(self, until_s: float) -> bool:
        """Whether work that must end at `until_s` on this clock may go on."""
        return not self.is_up() and self.elapsed_s < until_s

    def _watch(self) -> None:
        while not self.is_up() and not self._closed.wait(POLL_S):
            pass
