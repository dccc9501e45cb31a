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


class WakeUp:
    """Each signal wakes one waiting thread. Up to `most_kept` are kept for threads that wait later."""

    def __init__(self, most_kept: int = 1) -> None:
        self._most_kept = most_kept
        self._signals = 0
        self._changed = threading.Condition()

    def send(self, times: int = 1) -> None:
        with self._changed:
            self._signals = min(self._signals + times, self._most_kept)
            self._changed.notify(times)

    def wait(self, timeout_s: float) -> None:
        with self._changed:
            if self._changed.wait_for(lambda: self._signals, timeout_s):
                self._signals -= 1
