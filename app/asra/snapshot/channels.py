"""Where a Wi-Fi channel lies. Channels are 5 MHz apart, counted from an origin in each band.

6 GHz repeats the numbers of the other bands, so a number alone means 6 GHz only if no other band has it.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_STEP_MHZ = 5
_ORIGIN_MHZ_BY_CLASSES = {(81, 84): 2407, (115, 130): 5000, (131, 137): 5950}
# Channel 14 of 2.4 GHz and channel 2 of 6 GHz are off their bands' grids.
_OFF_GRID_MHZ = {(2407, 14): 2484, (5950, 2): 5935}


def primary_frequency_mhz(frequency_mhz: Floats, op_class: Floats, channel: Floats) -> Floats:
    """`frequency_mhz`, else `channel` in the band of `op_class`, else in the band that its number implies.

    NaN means not given, in the arguments and in the result. Channel 0 is what devices report for none.
    """
    only_at_6_ghz = (channel % 4 == 1) & ((channel < 149) | (channel > 177))
    origin_mhz = np.select([channel <= 14, only_at_6_ghz], [2407, 5950], 5000)
    for (lowest, highest), band_origin_mhz in _ORIGIN_MHZ_BY_CLASSES.items():
        origin_mhz[(op_class >= lowest) & (op_class <= highest)] = band_origin_mhz
    centre_mhz = np.where(channel > 0, origin_mhz + _STEP_MHZ * channel, np.nan)
    for (band_origin_mhz, number), off_grid_mhz in _OFF_GRID_MHZ.items():
        centre_mhz[(origin_mhz == band_origin_mhz) & (channel == number)] = off_grid_mhz
    return np.where(np.isnan(frequency_mhz), centre_mhz, frequency_mhz)
