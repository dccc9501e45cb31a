"""The Prometheus metrics of `asra steer`. Only it sees what the devices measure."""

from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Gauge

from asra.steering.steps import Result
from asra.steering.wifi.session import Report

_BYTES_PER_MEGABIT = 125_000
_FINAL = [result for result in get_args(Result) if result != "pending"]


class SteeringMetrics:
    def __init__(self, network: str, *, applying: bool) -> None:
        self.registry = registry = CollectorRegistry()
        self._network, self._applying = network, applying

        def gauge(name: str, meaning: str, *labels: str) -> Gauge:
            return Gauge(f"asra_steer_{name}", meaning, ("network", *labels), registry=registry)

        def counter(name: str, meaning: str, *labels: str) -> Counter:
            return Counter(f"asra_steer_{name}", meaning, ("network", *labels), registry=registry)

        self._devices = gauge("devices", "Devices that answer, and that do not.", "state")
        self._stations = gauge("stations", "Stations: all, the busy, and those fit to be moved.", "kind")
        self._throughput = gauge("throughput_bytes_per_second", "Measured, of all stations.")
        self._moved = gauge(
            "moved_throughput_bytes_per_second", "Of the stations that were last moved.", "source", "when"
        )
        self._planner_up = gauge("planner_up", "1 if the service saw the last round through.")
        self._round_seconds = gauge("round_duration_seconds", "How long the last round took.")
        self._moves = counter("moves", "Handovers by their result.", "result")
        self._requests = counter("beacon_requests", "Requests for 802.11k beacon reports.")
        self._requests_counted = 0
        for result in _FINAL:
            self._moves.labels(network, result)

    def observe(self, report: Report) -> None:
        network, (census, played, comparisons, seconds) = self._network, report
        self._devices.labels(network, "answering").set(census.devices - census.silent_devices)
        self._devices.labels(network, "silent").set(census.silent_devices)
        kinds = {"all": census.stations, "busy": census.busy_stations, "movable": census.movable_stations}
        for kind, count in kinds.items():
            self._stations.labels(network, kind).set(count)
        self._throughput.labels(network).set(_BYTES_PER_MEGABIT * sum(census.throughput_mbps.values()))
        self._planner_up.labels(network).set(played.error is None)
        self._round_seconds.labels(network).set(seconds)
        self._requests.labels(network).inc(census.beacon_requests - self._requests_counted)
        self._requests_counted = census.beacon_requests
        for _, result in (*played.settled, *played.moves):
            if self._applying and result in _FINAL:
                self._moves.labels(network, result).inc()
        if comparisons:
            rates_mbps = {
                ("measured", "before"): [each.before_mbps for each in comparisons],
                ("measured", "after"): [each.after_mbps for each in comparisons],
                ("predicted", "before"): [each.handover.rate_before_mbps for each in comparisons],
                ("predicted", "after"): [each.handover.rate_after_mbps for each in comparisons],
            }
            for labels, rates in rates_mbps.items():
                self._moved.labels(network, *labels).set(_BYTES_PER_MEGABIT * sum(rates))
