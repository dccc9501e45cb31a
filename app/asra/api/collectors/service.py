"""The queue's and the replica's state, with everything else that the store holds."""

import time
from collections.abc import Iterator
from typing import get_args

from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import Connection

from asra.api.collectors.counters import counter_families
from asra.api.collectors.networks import network_families
from asra.jobs.refusals import RefusalError
from asra.jobs.service import Service
from asra.jobs.store import counters, networks, reading
from asra.jobs.webhooks import outbox
from asra.schema.job import JobState


class ServiceCollector(Collector):
    def __init__(self, service: Service, reach: reading.Reach = None) -> None:
        self._service = service
        self._reach = reach

    def collect(self) -> Iterator[Metric]:
        service = self._service
        try:
            with service.database.read() as connection:
                rows = networks.most_recent(connection, self._reach, service.settings.metrics_max_networks)
                stored = [*(self._totals(connection) if self._reach is None else ()), *network_families(rows)]
        except RefusalError:
            stored = []
        yield from stored
        yield GaugeMetricFamily("asra_store_up", "1 if this replica can read the store.", bool(stored))
        yield GaugeMetricFamily("asra_ready", "1 if /readyz says so.", service.why_not_ready() is None)
        yield GaugeMetricFamily("asra_disk_free_bytes", "Room for this replica's data.", service.free_bytes())

    def _totals(self, connection: Connection) -> Iterator[Metric]:
        settings = self._service.settings
        by_state = reading.count_by_state(connection)
        jobs = GaugeMetricFamily("asra_jobs", "Jobs in the store.", labels=["state"])
        for state in get_args(JobState):
            jobs.add_metric([state], by_state.get(state, 0))
        yield jobs
        oldest = reading.oldest_queued_at(connection)
        for name, description, value in (
            ("queue_depth", "Jobs waiting for a worker.", by_state.get("queued", 0)),
            ("queue_capacity", "The most jobs that may wait.", settings.max_queued_jobs),
            ("queue_oldest_age_seconds", "The longest present wait.", time.time() - oldest if oldest else 0),
            ("workers", "Warm solver processes.", counters.warm_solvers(connection)),
            ("webhooks_pending", "Webhooks still to be delivered.", outbox.pending(connection)),
        ):
            yield GaugeMetricFamily(f"asra_{name}", description, value)
        yield from counter_families(counters.totals(connection))
