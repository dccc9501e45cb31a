"""The time of each round, without end."""

import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import count


def simulated_clock(interval_s: float) -> Iterator[datetime]:
    """Starts now, and never waits."""
    start = datetime.now(UTC).replace(microsecond=0)
    return (start + timedelta(seconds=number * interval_s) for number in count())


def real_clock(interval_s: float) -> Iterator[datetime]:
    """Waits for each round. A late one is not caught up on."""
    while True:
        due_s = time.monotonic() + interval_s
        yield datetime.now(UTC)
        time.sleep(max(due_s - time.monotonic(), 0))
