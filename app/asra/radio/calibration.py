"""The `sensitivity_gain_db` that fits the readings which give both a power and a measured rate.

The fit has the least absolute error in the logarithm of the rate, so a few odd readings do not sway it.
Rates rise in steps, so several gains may fit equally well. Then it is the one nearest to that in use.
"""

import numpy as np

from asra.radio.rates import wifi_rate_mbps
from asra.radio.readings import RatedReadings
from asra.snapshot import SnapshotTables

_GAINS_DB = np.arange(-20.0, 31.0)
_FEWEST_READINGS, _MOST_READINGS = 3, 2000
_WORTH_SAYING = 0.05  # the least fall in the mean error of ln(rate)


def fitted_gain_db(snapshot: SnapshotTables, readings: RatedReadings) -> tuple[float, int] | None:
    """The gain and the number of readings. None if they are too few, or that in use fits about as well."""
    if not snapshot.measurements.has("rate_mbps"):
        return None
    both = snapshot.measurements.given("rate_mbps") & ~np.isnan(readings.power_dbm) & readings.usable
    rows = np.flatnonzero(both & snapshot.is_ap[snapshot.measurement_node])
    if (count := rows.size) < _FEWEST_READINGS:
        return None
    rows, in_use_db = rows[:: 1 + count // _MOST_READINGS], snapshot.header.radio.sensitivity_gain_db
    gains_db = np.append(in_use_db, _GAINS_DB[np.argsort(np.abs(_GAINS_DB - in_use_db), kind="stable")])
    ue, node = snapshot.measurement_ue[rows], snapshot.measurement_node[rows]
    rssi_dbm = readings.power_dbm[rows, None] + gains_db - in_use_db
    rate_mbps = wifi_rate_mbps(snapshot, ue, node, rssi_dbm, at_least_first_mcs=True)
    error = np.abs(np.log(rate_mbps / readings.peak_rate_mbps[rows, None])).mean(axis=0)
    best = int(error.argmin())
    return (float(gains_db[best]), count) if error[0] - error[best] > _WORTH_SAYING else None
