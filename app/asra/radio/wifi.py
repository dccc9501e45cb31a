"""Peak rates on access points, at a guard interval of 0.8 µs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

_NOISE_DBM_AT_20_MHZ = -94.0
_LEGACY_SENSITIVITY_DBM = (-82, -81, -79, -77, -74, -70, -66, -65)
_SENSITIVITY_DBM_AT_20_MHZ = (-82, -79, -77, -74, -70, -66, -65, -64, -59, -57, -54, -52)
_LEGACY = (6, 9, 12, 18, 24, 36, 48, 54)
_AC_20 = (6.5, 13, 19.5, 26, 39, 52, 58.5, 65, 78)
_AC_40 = (13.5, 27, 40.5, 54, 81, 108, 121.5, 135, 162, 180)

# The rate of one stream at each MCS, by standard and width in MHz.
_PHY_RATES_MBPS: dict[tuple[str, float], tuple[float, ...]] = {
    ("802.11a", 20): _LEGACY,
    ("802.11g", 20): _LEGACY,
    ("802.11n", 20): _AC_20[:8],
    ("802.11n", 40): _AC_40[:8],
    ("802.11ac", 20): _AC_20,
    ("802.11ac", 40): _AC_40,
    ("802.11ac", 80): (29.3, 58.5, 87.8, 117, 175.5, 234, 263.3, 292.5, 351, 390),
    ("802.11ac", 160): (58.5, 117, 175.5, 234, 351, 468, 526.5, 585, 702, 780),
    ("802.11ax", 20): (8.6, 17.2, 25.8, 34.4, 51.6, 68.8, 77.4, 86.0, 103.2, 114.7, 129.0, 143.4),
    ("802.11ax", 40): (17.2, 34.4, 51.6, 68.8, 103.2, 137.6, 154.9, 172.1, 206.5, 229.4, 258.1, 286.8),
    ("802.11ax", 80): (36.0, 72.1, 108.1, 144.1, 216.2, 288.2, 324.3, 360.3, 432.4, 480.4, 540.4, 600.5),
    ("802.11ax", 160): (72.1, 144.1, 216.2, 288.2, 432.4, 576.5, 648.5, 720.6, 864.7, 960.8, 1080.9, 1201.0),
}


def rssi_dbm_of_rcpi(rcpi: Floats) -> Floats:
    return rcpi / 2 - 110


def lowest_rssi_dbm(bandwidth_mhz: ArrayLike) -> Floats:
    """The sensitivity of the first MCS. Like the others, it rises 3 dB with each doubling of width."""
    return np.asarray(_SENSITIVITY_DBM_AT_20_MHZ[0] + 3 * np.log2(np.divide(bandwidth_mhz, 20)))


def noise_dbm(bandwidth_mhz: ArrayLike) -> Floats:
    """Thermal noise, and a noise figure of 7 dB."""
    return np.asarray(_NOISE_DBM_AT_20_MHZ + 10 * np.log10(np.divide(bandwidth_mhz, 20)))


def peak_rate_mbps(
    rssi_dbm: ArrayLike,
    standard: str = "802.11n",
    bandwidth_mhz: float = 20,
    streams: ArrayLike = 1,
    mac_efficiency: float = 0.65,
) -> Floats:
    """PHY rate · streams · MAC efficiency at the highest MCS that the RSSI reaches, if any, or 0."""
    rates = _PHY_RATES_MBPS[standard, bandwidth_mhz]
    at_20_mhz = _LEGACY_SENSITIVITY_DBM if rates is _LEGACY else _SENSITIVITY_DBM_AT_20_MHZ[: len(rates)]
    sensitivity_dbm = np.add(at_20_mhz, lowest_rssi_dbm(bandwidth_mhz) - at_20_mhz[0])
    reached = np.searchsorted(sensitivity_dbm, np.asarray(rssi_dbm), side="right")
    return np.asarray(np.array((0.0, *rates))[reached] * streams * mac_efficiency)
