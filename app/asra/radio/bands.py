"""The spectrum that a Wi-Fi radio occupies."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Above 2.4 GHz a wide channel has a fixed place: channels of one width lie side by side from these edges.
_GRID_EDGES_MHZ = np.array([4900.0, 5170.0, 5490.0, 5735.0, 5925.0, 5945.0])
_SECONDARY_ABOVE_CLASS, _SECONDARY_BELOW_CLASS = 83, 84
_CHANNEL_7_MHZ = 2442


def occupied_band_mhz(primary_mhz: Floats, width_mhz: Floats, op_class: Floats) -> tuple[Floats, Floats]:
    """The lower and the upper edge of the channel that holds each primary channel. NaN stays NaN.

    At 2.4 GHz a wide channel may extend either way. The operating class tells which, and without one it
    extends upwards from channels 1 to 7, and downwards from the others.
    """
    edge_mhz = _GRID_EDGES_MHZ[np.maximum(np.searchsorted(_GRID_EDGES_MHZ, primary_mhz) - 1, 0)]
    on_grid_mhz = edge_mhz + width_mhz * np.floor((primary_mhz - edge_mhz) / width_mhz)
    upwards = (op_class == _SECONDARY_ABOVE_CLASS) | (
        (op_class != _SECONDARY_BELOW_CLASS) & (primary_mhz <= _CHANNEL_7_MHZ)
    )
    free_mhz = np.where(upwards, primary_mhz - 10, primary_mhz + 10 - width_mhz)
    low_mhz = np.where((width_mhz > 20) & (primary_mhz > _GRID_EDGES_MHZ[0]), on_grid_mhz, free_mhz)
    return low_mhz, low_mhz + width_mhz
