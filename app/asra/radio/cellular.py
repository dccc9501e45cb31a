"""Peak rates on base stations. Arguments are arrays with one entry for each link, or one value for all."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

LOWEST_SINR_DB = -10.0
_THERMAL_NOISE_DBM_PER_HZ = -174.0
# 3GPP TR 36.942, annex A.1. It has no cap for NR, so 30 dB is our own choice.
_ATTENUATION = 0.6
_LTE_EFFICIENCY_CAP = 4.4
_NR_EFFICIENCY_CAP = _ATTENUATION * np.log2(1 + 10 ** (30 / 10))
_OCCUPIED_BANDWIDTH = 0.9


def rsrp_dbm_of_index(index: Floats, is_nr: ArrayLike) -> Floats:
    """The lower edge of the reported bin."""
    return index - np.where(is_nr, 157, np.where(index < 0, 140, 141))


def sinr_db(
    rsrp_dbm: Floats,
    group: NDArray[np.intp],
    spacing_khz: ArrayLike,
    interference: float,
    noise_figure_db: float,
) -> Floats:
    """RSRP / (interference · Σ the other RSRPs of the group + noise over one subcarrier).

    Links of one UE on one channel share a `group`.
    """
    power_mw = 10 ** (rsrp_dbm / 10)
    others_mw = np.bincount(group, power_mw)[group] - power_mw
    noise_mw = 10 ** ((_THERMAL_NOISE_DBM_PER_HZ + noise_figure_db) / 10) * np.multiply(spacing_khz, 1e3)
    return np.asarray(rsrp_dbm - 10 * np.log10(interference * others_mw + noise_mw))


def peak_rate_mbps(
    sinr_db: ArrayLike,
    bandwidth_mhz: ArrayLike = 20.0,
    streams: ArrayLike = 1,
    is_nr: ArrayLike = False,
    rate_model: str = "attenuated_shannon",
) -> Floats:
    """bandwidth · streams · efficiency, or 0 below the lowest usable SINR."""
    efficiency = np.log2(1 + 10 ** np.divide(sinr_db, 10))
    if rate_model == "attenuated_shannon":
        cap = np.where(is_nr, _NR_EFFICIENCY_CAP, _LTE_EFFICIENCY_CAP)
        efficiency = np.where(
            np.less(sinr_db, LOWEST_SINR_DB), 0.0, np.minimum(_ATTENUATION * efficiency, cap)
        )
    return np.asarray(efficiency * bandwidth_mhz * streams)


def carrier_power_dbm(rsrp_dbm: Floats, bandwidth_mhz: ArrayLike, spacing_khz: ArrayLike) -> Floats:
    """RSRP summed over all subcarriers (1,200 in 20 MHz of LTE), which compares with a WLAN RSSI."""
    subcarriers = _OCCUPIED_BANDWIDTH * 1e3 * np.divide(bandwidth_mhz, spacing_khz)
    return np.asarray(rsrp_dbm + 10 * np.log10(subcarriers))
