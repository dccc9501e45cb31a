"""The parts behind the API, and their life from start to drain."""

import math
import shutil
import tempfile
import threading
import time
from collections.abc import Iterable
from pathlib import Path

from asra.jobs.processes.readers import Readers
from asra.jobs.processes.solver import COMPILING_NOTICE
from asra.jobs.queue import leases
from asra.jobs.queue.broker import Broker
from asra.jobs.queue.runner import Runner
from asra.jobs.queue.waiters import Waiters
from asra.jobs.refusals import RefusalError, disk_full, stopping
from asra.jobs.store.opening import open_database
from asra.jobs.store.retention import remove_expired
from asra.jobs.tasks.intake import load_readers
from asra.jobs.threads import repeat
from asra.jobs.webhooks.delivery import WebhookDelivery, make_sender
from asra.logs import log
from asra.schema.job import Job
from asra.settings import MEGABYTE, Settings


def log_end(job: Job) -> None:
    reason = job.error.code if job.error else None
    log("Job ended", job_id=job.id, state=job.state, reason=reason, attempts=job.attempts)


class Service:
    """With a broker, jobs are left to `asra worker`. Without one, the service solves them itself."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        sender = make_sender(settings)
        self._broker = Broker(settings.broker_url.get_secret_value()) if settings.broker_url else None
        self.database = open_database(settings)
        self.scratch_dir = Path(tempfile.gettempdir()) if self.database.shared else settings.data_dir
        self.readers = Readers(settings.worker_memory_mb)
        self.waiters = Waiters()
        self.webhooks = WebhookDelivery(sender, self.database, settings)
        self._runner = None if self._broker else Runner(self.database, settings, self.job_ended)
        self._readers_warm = threading.Event()
        self._stop = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        if not self.database.shared:
            # We hold the folder's lock, so whoever held these leases is dead.
            self._recover(expired_by=math.inf)
        if self._runner:
            self._runner.start()
        if self._broker:
            self._broker.start_publishing()
        self.webhooks.start()
        repeat("warm-up", self._warm_readers, self._readers_warm)
        self._threads = [
            repeat("recovery", self._keep_recovering, self._stop),
            repeat("retention", self._keep_removing, self._stop),
        ]

    def drain(self) -> None:
        """Refuse new jobs and let running ones end. Everything else still answers."""
        self._stop.set()
        if self._runner:
            self._runner.stop_taking_jobs()
        log("Draining")
        if self._runner:
            self._runner.drain()
        self.waiters.close()

    def abandon(self) -> None:
        """Cut a drain short."""
        if self._runner:
            self._runner.abandon()

    def close(self) -> None:
        self._readers_warm.set()
        self.readers.close()
        self.webhooks.stop()
        if self._broker:
            self._broker.stop()
        for thread in self._threads:
            thread.join()
        self.database.close()
        log("Stopped")

    def job_queued(self) -> None:
        if self._runner:
            self._runner.wake()
        if self._broker:
            self._broker.wake_workers()

    def job_ended(self, job: Job) -> None:
        self.waiters.wake(job.id, job)
        if self.settings.webhook_hosts:
            self.webhooks.wake()
        log_end(job)

    def jobs_ended(self, jobs: Iterable[Job]) -> None:
        for job in jobs:
            self.job_ended(job)

    def free_bytes(self) -> int:
        return shutil.disk_usage(self.scratch_dir).free

    def require_accepting(self) -> None:
        """Some of the disk is kept back, so that accepted jobs can still store their schemes."""
        if self._stop.is_set():
            raise stopping()
        if not self.database.shared and self.free_bytes() < self.settings.min_free_mb * MEGABYTE:
            raise disk_full()

    def why_not_ready(self) -> RefusalError | None:
        try:
            self.require_accepting()
            self.database.check()
        except RefusalError as refusal:
            return RefusalError("not_ready", refusal.detail)
        if self._runner and self._runner.compiling:
            return RefusalError("compiling", COMPILING_NOTICE)
        if not self._readers_warm.is_set() or (self._runner and not self._runner.warm):
            return RefusalError("not_ready", "The solver is loading. Jobs are accepted meanwhile.")
        return None

    def _warm_readers(self) -> None:
        self.readers.call(load_readers)
        self._readers_warm.set()

    def _recover(self, *, expired_by: float) -> None:
        with self.database.write() as connection:
            leases.drop_unawaited(connection, expired_by=expired_by)
            ended = leases.recover(connection, expired_by=expired_by)
        self.jobs_ended(ended)

    def _keep_recovering(self) -> None:
        if not self._stop.wait(min(2, self.settings.lease_s / 3)):
            self._recover(expired_by=time.time())

    def _keep_removing(self) -> None:
        retention_s = self.settings.retention_hours * 3600
        if removed := remove_expired(self.database, retention_s=retention_s):
            log("Removed expired jobs", jobs=removed)
        self._stop.wait(min(60, max(0.5, retention_s / 2)))
