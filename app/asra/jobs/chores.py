"""Background threads that must outlive any one failure."""

import logging
import threading
from collections.abc import Callable

from asra.jobs.refusals import RefusalError
from asra.logs import describe_failure, log

_PAUSE_AFTER_FAILURE_S = 1


def repeat(name: str, step: Callable[[], object], stop: threading.Event) -> threading.Thread:
    """Start a thread that runs `step`, which does its own waiting, until `stop` is set."""

    def run() -> None:
        while not stop.is_set():
            try:
                step()
            except Exception as error:
                # The store has logged its own refusals.
                if not isinstance(error, RefusalError):
                    log("A background task failed", logging.ERROR, task=name, **describe_failure(error))
                stop.wait(_PAUSE_AFTER_FAILURE_S)

    thread = threading.Thread(target=run, name=name, daemon=True)
    thread.start()
    return thread


class Bell:
    """Each ring wakes one waiter. Up to `memory` rings are kept for waiters that come later."""

    def __init__(self, memory: int = 1) -> None:
        self._memory = memory
        self._rings = 0
        self._changed = threading.Condition()

    def ring(self, times: int = 1) -> None:
        with self._changed:
            self._rings = min(self._rings + times, self._memory)
            self._changed.notify(times)

    def wait(self, timeout_s: float) -> None:
        with self._changed:
            if self._changed.wait_for(lambda: self._rings, timeout_s):
                self._rings -= 1
