"""The stored counters and histograms, in Prometheus's form."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf

from prometheus_client.core import CounterMetricFamily, HistogramMetricFamily, Metric

from asra.metrics import STORED_COUNTERS, STORED_HISTOGRAMS, Histogram, Increment

Series = dict[tuple[str, ...], float]


def counter_families(totals: Iterable[Increment]) -> Iterator[Metric]:
    stored: defaultdict[str, Series] = defaultdict(dict)
    for name, labels, value in totals:
        stored[name][tuple(labels.split(",")) if labels else ()] = value
    for counter in STORED_COUNTERS:
        family = CounterMetricFamily(counter.name, counter.help, labels=list(counter.labels))
        for series, value in (dict.fromkeys(counter.known_series(), 0.0) | stored[counter.name]).items():
            family.add_metric(series, value)
        yield family
    for histogram in STORED_HISTOGRAMS:
        yield _histogram(histogram, stored[f"{histogram.name}_bucket"], stored[f"{histogram.name}_sum"])


def _histogram(histogram: Histogram, counts: Series, sums: Series) -> Metric:
    family = HistogramMetricFamily(histogram.name, histogram.help, labels=list(histogram.labels))
    for series in histogram.known_series():
        own = [(float(labels[-1]), count) for labels, count in counts.items() if labels[:-1] == series]
        buckets = [
            ("+Inf" if bound == inf else str(float(bound)), sum(count for top, count in own if top <= bound))
            for bound in (*histogram.bounds, inf)
        ]
        family.add_metric(series, buckets, sums.get(series, 0))
    return family
