"""SIGTERM and Ctrl-C, for a program that drains before it exits."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

_STOPPING = (signal.SIGTERM, signal.SIGINT)


@contextmanager
def on_stop_signals(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    """After the block they are ignored: Python drops its handlers as it exits, so a late one would kill."""
    for number in _STOPPING:
        signal.signal(number, handler)
    try:
        yield
    finally:
        for number in _STOPPING:
            signal.signal(number, signal.SIG_IGN)
