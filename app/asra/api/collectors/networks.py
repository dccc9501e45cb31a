"""The figures of each network's newest scheme, and its moves so far."""

import time
from collections.abc import Iterator, Sequence
from typing import Any

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from sqlalchemy import RowMapping

# Prometheus's unit for a rate of data is bytes a second.
_BYTES_PER_MEGABIT = 125_000
_TOTALS = {
    "handovers": "Handovers planned.",
    "failed_moves": "Handovers reported as failed.",
    "reversed_moves": "Handovers planned that undo a remembered one.",
}
_GAUGES = {
    "served_ues": "UEs served.",
    "unserved_ues": "UEs not served.",
    "scheme_handovers": "Handovers in the newest scheme.",
    "p5_rate_bytes_per_second": "The 5th percentile rate.",
    "fairness_ratio": "Jain's index of the rates.",
    "gain_ratio": "Rise of the geometric mean rate over the present association.",
    "gap_ratio": "The proved gap.",
    "last_scheme_age_seconds": "Time since the newest scheme was made.",
}


def network_families(rows: Sequence[RowMapping]) -> Iterator[Metric]:
    for column, description in _TOTALS.items():
        total = CounterMetricFamily(f"asra_network_{column}", description, labels=["network"])
        for row in rows:
            total.add_metric([row["name"]], row[column])
        yield total
    planned = [row for row in rows if row["figures"]]
    values = {row["name"]: _gauge_values(row) for row in planned}
    for name, description in _GAUGES.items():
        gauge = GaugeMetricFamily(f"asra_network_{name}", description, labels=["network"])
        for network, its in values.items():
            if its[name] is not None:
                gauge.add_metric([network], its[name])
        yield gauge
    for name, description, kpi, scale in (
        ("ues", "UEs on each tier.", "ues_by_tier", 1),
        ("throughput_bytes_per_second", "Of each tier.", "throughput_by_tier_mbps", _BYTES_PER_MEGABIT),
    ):
        gauge = GaugeMetricFamily(f"asra_network_{name}", description, labels=["network", "tier"])
        for row in planned:
            for tier, value in row["figures"]["kpis"]["after"][kpi].items():
                gauge.add_metric([row["name"], tier], scale * value)
        yield gauge


def _gauge_values(row: RowMapping) -> dict[str, Any]:
    result, kpis = row["figures"]["result"], row["figures"]["kpis"]
    after = kpis["after"]
    mean_before = kpis["before"] and kpis["before"]["geometric_mean_mbps"]
    return {
        "served_ues": result["served"],
        "unserved_ues": result["unserved"],
        "scheme_handovers": result["handovers"],
        "p5_rate_bytes_per_second": _BYTES_PER_MEGABIT * after["p5_mbps"],
        "fairness_ratio": after["jain_index"],
        "gain_ratio": after["geometric_mean_mbps"] / mean_before - 1 if mean_before else None,
        "gap_ratio": result["gap"],
        "last_scheme_age_seconds": max(0, time.time() - row["planned_at"]),
    }
