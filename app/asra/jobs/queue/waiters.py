"""Wakes the requests that wait for a job, from whichever thread ends it."""

import asyncio
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from asra.schema.job import Job

Waiter = asyncio.Future[Job | None]


class Waiters:
    """A waiter gets the ended job, or None to say that it should look for itself."""

    def __init__(self) -> None:
        self._by_job: defaultdict[str, set[Waiter]] = defaultdict(set)
        self._lock = threading.Lock()
        self.closed = False

    @contextmanager
    def watch(self, job_id: str) -> Iterator[Waiter]:
        waiter: Waiter = asyncio.get_running_loop().create_future()
        with self._lock:
            self._by_job[job_id].add(waiter)
        try:
            yield waiter
        finally:
            with self._lock:
                self._by_job[job_id].discard(waiter)
                if not self._by_job[job_id]:
                    del self._by_job[job_id]

    def wake(self, job_id: str, job: Job | None = None) -> None:
        with self._lock:
            for waiter in self._by_job.get(job_id, ()):
                waiter.get_loop().call_soon_threadsafe(_resolve, waiter, job)

    def close(self) -> None:
        with self._lock:
            self.closed = True
            watched = list(self._by_job)
        for job_id in watched:
            self.wake(job_id)


def _resolve(waiter: Waiter, job: Job | None) -> None:
    if not waiter.done():
        waiter.set_result(job)
