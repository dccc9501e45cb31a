"""Which measurements become links."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asra.radio.rates import lowest_rate_mbps
from asra.radio.readings import RatedReadings, below_min_sinr
from asra.schema.base import PlanWarning
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import MISSING
from asra.snapshot.warnings import warn_of


@dataclass(frozen=True)
class Links:
    """Arrays by link, in the order of the UEs, and one by UE."""

    ue: NDArray[np.int32]
    node: NDArray[np.int32]
    peak_rate_mbps: NDArray[np.float64]
    power_dbm: NDArray[np.float64]
    rate_given: NDArray[np.bool_]
    below_min_sinr: NDArray[np.bool_]
    serving_unmeasured: NDArray[np.bool_]
    """For each UE: whether it has a serving node and no fresh reading of it."""


def select_links(snapshot: SnapshotTables, readings: RatedReadings) -> Links:
    """The usable measurements, and every serving link: an attached UE gets at least the lowest rate."""
    usable = readings.usable
    ue, node = snapshot.measurement_ue[usable], snapshot.measurement_node[usable]
    rate_mbps, power_dbm = readings.peak_rate_mbps[usable], readings.power_dbm[usable]
    rate_given = snapshot.measurements.given("rate_mbps")[usable]
    low_sinr = below_min_sinr(snapshot, readings.sinr_db[usable])

    is_serving = _is_serving(snapshot)
    unlinked = snapshot.serving != MISSING
    unlinked[snapshot.measurement_ue[is_serving & usable]] = False
    if not unlinked.any():
        return Links(ue, node, rate_mbps, power_dbm, rate_given, low_sinr, unlinked)

    weak = is_serving & readings.too_weak
    unmeasured, weak_power_dbm = unlinked.copy(), np.full(len(unlinked), np.nan)
    unmeasured[snapshot.measurement_ue[weak]] = False
    weak_power_dbm[snapshot.measurement_ue[weak]] = readings.power_dbm[weak]
    added = np.flatnonzero(unlinked)
    at = np.searchsorted(ue, added)
    return Links(
        np.insert(ue, at, added),
        np.insert(node, at, snapshot.serving[added]),
        np.insert(rate_mbps, at, lowest_rate_mbps(snapshot, added, snapshot.serving[added])),
        np.insert(power_dbm, at, weak_power_dbm[added]),
        np.insert(rate_given, at, False),
        np.insert(low_sinr, at, False),
        unmeasured,
    )


def reading_warnings(snapshot: SnapshotTables, readings: RatedReadings) -> list[PlanWarning]:
    ends = (snapshot.measurement_ue, snapshot.measurement_node)
    is_serving = _is_serving(snapshot)
    return [
        warning
        for code, concerned, message in (
            ("no_reading", readings.no_reading, "Set aside values that mean 'no reading', such as 0 dBm"),
            ("stale_reading", readings.stale, "Set aside readings older than max_age_s"),
            ("weak_reading", readings.too_weak & ~is_serving, "Dropped links below the lowest usable level"),
            (
                "weak_serving",
                readings.too_weak & is_serving,
                "Gave the lowest rate to serving links below it",
            ),
            (
                "readings_disagree",
                readings.disagrees,
                "Used the power in dBm where the index differs from it",
            ),
        )
        for warning in warn_of(snapshot, code, message, concerned, ends)
    ]


def _is_serving(snapshot: SnapshotTables) -> NDArray[np.bool_]:
    return np.equal(snapshot.measurement_node, snapshot.serving[snapshot.measurement_ue])
