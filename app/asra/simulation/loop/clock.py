"""The time of each round, without end."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import count

from asra.steering.controller import real_clock

__all__ = ["real_clock", "simulated_clock"]


def simulated_clock(interval_s: float) -> Iterator[datetime]:
    """Starts now, and never waits."""
    start = datetime.now(UTC).replace(microsecond=0)
    return (start + timedelta(seconds=number * interval_s) for number in count())
