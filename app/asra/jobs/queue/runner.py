"""Takes jobs from the store and solves them: inside `asra serve` on one machine, or as `asra worker`."""

import contextvars
import threading
import time
import uuid
from collections.abc import Callable
from functools import partial

from asra.jobs.processes.child import Child
from asra.jobs.processes.solver import SolverProcess
from asra.jobs.queue import leases
from asra.jobs.queue.attempt import Attempt
from asra.jobs.store.counters import announce_worker
from asra.jobs.store.database import Database
from asra.jobs.threads import WakeUp, repeat
from asra.logs import request_id
from asra.schema.job import Job
from asra.settings import Settings

# Wake-ups are only a short cut. This finds the jobs that they miss, and children that died idle.
_POLL_S = 1


class Runner:
    """`settings.workers` slots take jobs in order of arrival.

    While every one of them holds a large job, an express slot takes the small ones. Its process is
    started when that first happens.
    """

    def __init__(self, database: Database, settings: Settings, on_end: Callable[[Job], None]) -> None:
        self._database = database
        self._settings = settings
        self._on_end = on_end
        self._id = uuid.uuid4().hex
        self._stop = threading.Event()
        self._abandon = threading.Event()
        new_slot = partial(SolverProcess, database, settings.worker_memory_mb, self._stop)
        self._slots = [new_slot() for _ in range(settings.workers)]
        self._express = new_slot()
        self._on_large_jobs: set[SolverProcess] = set()
        self._wake_up = WakeUp(settings.workers)
        self._express_wake_up = WakeUp()
        self._threads: list[threading.Thread] = []

    @property
    def warm(self) -> bool:
        return any(slot.warm for slot in self._slots)

    @property
    def compiling(self) -> bool:
        return any(slot.compiling for slot in self._slots)

    def start(self) -> None:
        self._threads = [
            *(repeat("slot", partial(self._work, slot), self._stop) for slot in self._slots),
            repeat("express", self._work_express, self._stop),
            repeat("presence", self._keep_announcing, self._stop),
        ]

    def wake(self) -> None:
        self._wake_up.send()
        if self._blocked:
            self._express_wake_up.send()

    def stop_taking_jobs(self) -> None:
        self._stop.set()

    def abandon(self) -> None:
        """Cut a drain short."""
        # A signal handler calls this, and would wait for ever on a `set` that it had interrupted.
        if not self._abandon.is_set():
            self._abandon.set()

    def drain(self) -> None:
        """Start nothing new. Jobs that have not ended after `drain_s` go back to the queue."""
        self.stop_taking_jobs()
        self._wake_up.send(len(self._slots))
        self._express_wake_up.send()
        deadline = time.monotonic() + self._settings.drain_s
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))
        self.abandon()
        for thread in self._threads:
            thread.join()
        for slot in (*self._slots, self._express):
            slot.close()

    @property
    def _blocked(self) -> bool:
        return len(self._on_large_jobs) == len(self._slots)

    def _work(self, slot: SolverProcess) -> None:
        if not self._take_job(slot):
            self._wake_up.wait(_POLL_S)

    def _work_express(self) -> None:
        if not (self._blocked and self._take_job(self._express)):
            self._express_wake_up.wait(_POLL_S)

    def _take_job(self, slot: SolverProcess) -> bool:
        child = slot.child()
        if self._stop.is_set():
            return False
        with self._database.write(durable=False) as connection:
            lease = leases.claim(connection, lease_s=self._settings.lease_s, small_only=slot is self._express)
        if lease is not None:
            contextvars.copy_context().run(self._attempt, lease, slot, child)
        return lease is not None

    def _attempt(self, lease: leases.Lease, slot: SolverProcess, child: Child) -> None:
        # Its log lines carry the id of the request that submitted the job.
        request_id.set(lease.request_id)
        if not lease.small:
            self._on_large_jobs.add(slot)
            self._express_wake_up.send()
        try:
            ended = Attempt(lease, self._database, self._settings, self._abandon).run(child)
        finally:
            self._on_large_jobs.discard(slot)
            slot.forget_if_lost()
        if ended:
            self._on_end(ended)
        else:
            self.wake()

    def _keep_announcing(self) -> None:
        self._announce(sum(slot.warm for slot in self._slots))
        if self._stop.wait(min(2, self._settings.lease_s / 3)):
            self._announce(0)

    def _announce(self, warm_solvers: int) -> None:
        with self._database.write(durable=False) as connection:
            announce_worker(connection, self._id, warm_solvers=warm_solvers, lease_s=self._settings.lease_s)
