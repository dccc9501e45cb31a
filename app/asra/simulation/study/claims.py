"""The paper's claims, each as one figure that must be above a threshold.

In the arrays here the first axis is the resample. A claim about every one of several cases is measured
by the worst of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from asra.simulation.study.intervals import Estimate, estimate, resample, resample_mean
from asra.simulation.study.results import PERCENTILES, TIERS, Races, Results, Schemes, gain_over_prmax
from asra.simulation.study.scenario import AP_COUNTS, UE_COUNTS
from asra.simulation.study.trials import ACCELERATED, APMAX, ASRAO, BRANCH_AND_BOUND, SCHEMES, UTMAX
from utmax.arrays import Floats

_BY_BETA = [SCHEMES.index(name) for name in UTMAX.values()]
_APMAX, _WLAN, _TOTAL = SCHEMES.index(APMAX), TIERS.index("WLAN"), TIERS.index("total")


@dataclass(frozen=True)
class Finding:
    claim: str
    measure: str
    unit: str
    estimate: Estimate
    threshold: float = 0.0

    @property
    def verdict(self) -> str:
        if self.estimate.low > self.threshold:
            return "holds"
        return "does not hold" if self.estimate.high <= self.threshold else "not shown"


def judge(results: Results) -> list[Finding]:
    return [*_on_algorithms(results.races), *_on_schemes(results.schemes)]


def _on_algorithms(races: Races) -> Iterator[Finding]:
    def means(field: str, *methods: str) -> Floats:
        return resample_mean(races.measure(field, *methods))

    best, large = ACCELERATED[3], np.array(UE_COUNTS) >= 14
    iterations = means("iterations", best, ASRAO, ACCELERATED[1], ACCELERATED[9])[:, large]
    saved = _percent_saved(iterations.sum(axis=1))
    yield Finding(
        "A-ASRAO needs fewer iterations from 14 UEs on",
        f"Iterations that {best} saves on ASRAO, 14 to 20 UEs",
        "%",
        estimate(saved[:, 0]),
    )
    yield Finding(
        "It needs up to 15 % fewer",
        "The same, at the UE count where it saves most",
        "%",
        estimate(_percent_saved(iterations)[..., 0].max(axis=1)),
        threshold=10,
    )
    yield Finding(
        "It needs about 10 % less time",
        f"CPU time that {best} saves on ASRAO, 10 to 20 UEs",
        "%",
        estimate(_percent_saved(means("cpu_seconds", best, ASRAO).sum(axis=1))[:, 0]),
        threshold=5,
    )
    yield Finding(
        "k = 3 is best",
        "Iterations that k = 3 saves on the better of 1 and 9, 14 to 20 UEs",
        "%",
        estimate(saved[:, 1:].min(axis=1)),
    )
    for method in (ASRAO, best) if BRANCH_AND_BOUND in races.methods else ():
        yield Finding(
            f"{method} beats B&B",
            "CPU time that it saves on B&B, 10 to 20 UEs",
            "%",
            estimate(_percent_saved(means("cpu_seconds", method, BRANCH_AND_BOUND).sum(axis=1))[:, 0]),
        )


def _on_schemes(schemes: Schemes) -> Iterator[Finding]:
    throughput, ues = zip(*(map(resample_mean, schemes.by_tier(count)) for count in AP_COUNTS), strict=True)
    total_mbps = [by_tier[:, _BY_BETA, _TOTAL] for by_tier in throughput]
    gain = [resample(schemes.rates_mbps(count), gain_over_prmax) for count in AP_COUNTS]
    edge_gain = [by_percentile[:, _BY_BETA, PERCENTILES.index(10)] for by_percentile in gain]
    on_wlan = ues[0][..., _WLAN]
    yield Finding(
        "Total throughput rises with β",
        "The least rise from one β to the next",
        "Mbit/s",
        estimate(np.diff(total_mbps[0]).min(axis=1)),
    )
    yield Finding(
        "Smaller β helps the 10th percentile most",
        "The least fall in its gain from one β to the next",
        "points",
        estimate(100 * (-np.diff(edge_gain[0])).min(axis=1)),
    )
    yield Finding(
        "APMAX puts the most UEs on WLAN",
        "Its lead over the next scheme",
        "UEs",
        estimate(on_wlan[:, _APMAX] - np.delete(on_wlan, _APMAX, axis=1).max(axis=1)),
    )
    for scheme in _BY_BETA:
        yield Finding(
            f"{SCHEMES[scheme]} gains more than APMAX at every percentile",
            "Its least lead, 5th to 95th percentile",
            "points",
            estimate(100 * (gain[0][:, scheme] - gain[0][:, _APMAX]).min(axis=1)),
        )
    for what, unit, by_density, scale in (
        ("total throughput", "Mbit/s", total_mbps, 1),
        ("the 10th percentile's gain", "points", edge_gain, 100),
    ):
        sparse, dense = (np.ptp(by_beta, axis=1) for by_beta in by_density)
        yield Finding(
            f"More APs narrow the effect of β on {what}",
            "Its range over β at 6 APs, less that at 12",
            unit,
            estimate(scale * (sparse - dense)),
        )


def _percent_saved(cost: Floats) -> Floats:
    """What the first method along the last axis saves on each of the others."""
    return 100 * (1 - cost[..., :1] / cost[..., 1:])
