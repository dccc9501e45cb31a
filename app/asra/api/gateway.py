"""How handlers reach the service without ever blocking the event loop."""

import asyncio
import contextvars
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from fastapi import Request
from sqlalchemy import Connection

from asra.jobs.refusals import RefusalError
from asra.jobs.service import Service
from asra.jobs.store import documents
from asra.jobs.store.reading import get_job
from asra.jobs.submission import BULK_BYTES
from asra.schema.job import Job

T = TypeVar("T")

_FIRST_POLL_S, _LAST_POLL_S = 0.01, 0.5
_SMALL_JOB_S = 0.025


class Gateway:
    """Threads come in three lanes, so that large uploads delay neither small ones nor polling."""

    def __init__(self, service: Service) -> None:
        self.service = service
        self._store_lane = ThreadPoolExecutor(8, "store")
        self._quick_lane = ThreadPoolExecutor(2, "quick")
        self._bulk_lane = ThreadPoolExecutor(2, "bulk")

    async def run(self, work: Callable[[], T]) -> T:
        """For short work on the store or the disk."""
        return await _run_in(self._store_lane, work)

    async def run_with_reader(self, work: Callable[[], T], *, input_bytes: int) -> T:
        """For work that takes one of the service's reader processes."""
        return await _run_in(self._bulk_lane if input_bytes > BULK_BYTES else self._quick_lane, work)

    async def read(self, query: Callable[[Connection], T]) -> T:
        def work() -> T:
            with self.service.database.read() as connection:
                return query(connection)

        return await self.run(work)

    async def write(self, change: Callable[[Connection], T]) -> T:
        def work() -> T:
            with self.service.database.write() as connection:
                return change(connection)

        return await self.run(work)

    async def job(self, job_id: str, wait_s: float = 0) -> Job:
        """The job once it has ended, or as it is after `wait_s`."""
        deadline = time.monotonic() + wait_s
        waiters = self.service.waiters
        # Only a job that ends in another process has to be polled for.
        poll_s = _FIRST_POLL_S if self.service.database.shared else wait_s
        while True:
            with waiters.watch(job_id) as ended:
                job = await self.read(partial(get_job, job_id=job_id))
                left_s = deadline - time.monotonic()
                if job.ended or left_s <= 0 or waiters.closed:
                    return job
                await asyncio.wait([ended], timeout=min(left_s, poll_s))
                if ended.done() and (job_at_end := ended.result()):
                    return job_at_end
            poll_s = min(1.5 * poll_s, _LAST_POLL_S)

    async def new_job(self, job: Job, wait_s: float) -> Job:
        """As `job`, for one that was just stored. Looking it up at once would only hold its worker up."""
        pause_s = min(wait_s, _SMALL_JOB_S)
        with self.service.waiters.watch(job.id) as ended:
            if not job.ended:
                await asyncio.wait([ended], timeout=pause_s)
            if ended.done() and (job_at_end := ended.result()):
                return job_at_end
        return await self.job(job.id, wait_s - pause_s)

    async def document(self, job_id: str, name: documents.DocumentName) -> bytes:
        return await self.read(partial(documents.read, job_id=job_id, name=name))

    async def scheme(self, job: Job) -> bytes:
        if job.result is None:
            why = f" {job.error.message}" if job.error else ""
            raise RefusalError("no_scheme", f"The job has no scheme: its state is {job.state}.{why}")
        return await self.document(job.id, "scheme")


def gateway_of(request: Request) -> Gateway:
    gateway: Gateway = request.app.state.gateway
    return gateway


async def _run_in(lane: ThreadPoolExecutor, work: Callable[[], T]) -> T:
    # The context carries the request's id into the thread's log lines.
    return await asyncio.get_running_loop().run_in_executor(lane, contextvars.copy_context().run, work)
