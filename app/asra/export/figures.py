"""The KPIs as rows of a table, for the terminal and the pages."""

from operator import attrgetter

from asra.schema.kpis import Kpis

Row = tuple[str, float | None, float]

_OF_ALL = {
    "UEs served": "ues_served",
    "UEs on base stations": "ues_by_tier.bs",
    "UEs on access points": "ues_by_tier.ap",
    "Typical rate (geometric mean), Mbit/s": "geometric_mean_mbps",
    "Median rate, Mbit/s": "p50_mbps",
    "10th percentile rate, Mbit/s": "p10_mbps",
    "Edge rate (5th percentile), Mbit/s": "p5_mbps",
    "Throughput, Mbit/s": "throughput_mbps",
    "Fairness (Jain's index)": "jain_index",
}
_OF_BUSY = {
    "UEs whose demand is met": "ues_demand_met",
    "Busy UEs": "busy.ues",
}
_RATES_OF_BUSY = {
    "Busy UEs' typical rate, Mbit/s": "busy.geometric_mean_mbps",
    "Busy UEs' edge rate, Mbit/s": "busy.p5_mbps",
}


def figure_rows(before: Kpis | None, after: Kpis) -> list[Row]:
    """Each figure's label and its two values. The busy UEs have rows only if not all UEs are busy."""
    given = [kpis for kpis in (before, after) if kpis]
    paths = dict(_OF_ALL)
    if all(kpis.busy for kpis in given) and any(kpis.ues_demand_met for kpis in given):
        paths |= _OF_BUSY
        # Rates of different UEs would show a gain that nobody gets.
        if len({kpis.busy.ues for kpis in given if kpis.busy}) == 1:
            paths |= _RATES_OF_BUSY
    return [
        (label, attrgetter(path)(before) if before else None, attrgetter(path)(after))
        for label, path in paths.items()
    ]
