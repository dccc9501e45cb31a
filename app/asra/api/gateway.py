"""How a handler reaches the service: within its caller's networks, and without blocking the event loop."""

import asyncio
import contextvars
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import IO, TypeVar

from fastapi import Request
from sqlalchemy import Connection

from asra.api.auth import READING
from asra.api.keys import Caller
from asra.jobs.refusals import RefusalError, job_not_found, network_not_found
from asra.jobs.service import Service
from asra.jobs.store import documents
from asra.jobs.store.reading import get_job
from asra.schema.job import Job

T = TypeVar("T")

BULK_BYTES = 256 * 1024
"""Input of more than this takes long enough to hold others up."""
_FIRST_POLL_S, _LAST_POLL_S = 0.01, 0.5
_SMALL_JOB_S = 0.025


class ThreadPools:
    """Several, so that large uploads delay neither small ones nor polling, and nothing delays a probe."""

    def __init__(self) -> None:
        self.store = ThreadPoolExecutor(8, "store")
        self.quick = ThreadPoolExecutor(2, "quick")
        self.bulk = ThreadPoolExecutor(2, "bulk")
        self.bulk_writes = ThreadPoolExecutor(1, "bulk writes")
        self.probe = ThreadPoolExecutor(2, "probe")


class Gateway:
    """One request's. A job's documents are had only through its `Job`, and that only within reach."""

    def __init__(self, request: Request) -> None:
        self.service: Service = request.app.state.service
        self.caller: Caller = request.state.caller
        self._pools: ThreadPools = request.app.state.pools
        self._reading = request.method in READING

    def require_reach(
        self, network: str | None, absent: Callable[[], RefusalError] = network_not_found
    ) -> None:
        """To a reader, what is beyond its key is `absent`. A writer is told that it may not."""
        if self.caller.reaches(network):
            return
        if self._reading:
            raise absent()
        raise RefusalError(
            "forbidden",
            f"The key {self.caller.name!r} reaches only these networks: "
            f"{', '.join(sorted(self.caller.networks or ['none']))}.",
        )

    async def run(self, work: Callable[[], T]) -> T:
        """For short work on the store or the disk."""
        return await run_in(self._pools.store, work)

    async def in_reader(
        self, task: Callable[..., T], body: IO[bytes] | None = None, *, input_bytes: int
    ) -> T:
        """Run `task()`, or `task(the bytes of body)`, in a reader process."""
        pool = self._pools.bulk if input_bytes > BULK_BYTES else self._pools.quick
        return await run_in(pool, partial(self.service.readers.call, task, body))

    async def read(self, query: Callable[[Connection], T]) -> T:
        def work() -> T:
            with self.service.database.read() as connection:
                return query(connection)

        return await self.run(work)

    async def write(self, change: Callable[[Connection], T], *, input_bytes: int = 0) -> T:
        def work() -> T:
            with self.service.database.write() as connection:
                return change(connection)

        return await run_in(self._pools.bulk_writes if input_bytes > BULK_BYTES else self._pools.store, work)

    async def job(self, job_id: str, wait_s: float = 0) -> Job:
        """The job once it has ended, or as it is after `wait_s`."""
        deadline = time.monotonic() + wait_s
        waiters = self.service.waiters
        # Only a job that ends in another process has to be polled for.
        poll_s = _FIRST_POLL_S if self.service.database.shared else wait_s
        while True:
            with waiters.watch(job_id) as ended:
                job = await self.read(partial(get_job, job_id=job_id))
                self.require_reach(job.network, job_not_found)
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

    async def document(self, job: Job, name: documents.DocumentName) -> bytes:
        return await self.read(partial(documents.read, job_id=job.id, name=name))

    async def result(self, job: Job, name: documents.DocumentName = "scheme") -> bytes:
        """The document that the job made, or a refusal that says why there is none."""
        if job.ended and (packed := await self.read(partial(documents.find, job_id=job.id, name=name))):
            return packed
        if (job.kind == "offsets") != (name == "offsets"):
            raise RefusalError("no_scheme", f"The job has no {name}: its result is at {job.links.scheme}.")
        why = f" {job.error.message}" if job.error else ""
        raise RefusalError("no_scheme", f"Job {job.id} has no {name}: its state is {job.state}.{why}")


def gateway_of(request: Request) -> Gateway:
    return Gateway(request)


async def run_in(pool: ThreadPoolExecutor, work: Callable[[], T]) -> T:
    # The context carries the request's id into the thread's log lines.
    return await asyncio.get_running_loop().run_in_executor(pool, contextvars.copy_context().run, work)
