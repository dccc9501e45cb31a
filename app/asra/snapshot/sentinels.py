"""Values that devices report in place of a reading."""

import numpy as np
from numpy.typing import NDArray

from asra.schema.snapshot import UNAVAILABLE
from asra.snapshot.table import Table

NOT_READINGS: dict[str, tuple[int, ...]] = {
    "sinr_db": (UNAVAILABLE,),
    "rsrp_dbm": (0, UNAVAILABLE),
    "rsrp_index": (127, UNAVAILABLE),
    "rssi_dbm": (0, UNAVAILABLE),
    "rcpi": (-1, *range(221, 256), UNAVAILABLE),
}


def real_readings(measurements: Table, field: str) -> NDArray[np.float64]:
    """The field's values, with NaN where it is not given or is not a reading."""
    values = measurements.numbers(field)
    if measurements.has(field):
        values[np.isin(values, NOT_READINGS[field])] = np.nan
    return values
