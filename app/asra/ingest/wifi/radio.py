"""Wi-Fi values that all three sources spell alike."""

from asra.ingest.intake import Intake

# 2.4, 5 and 6 GHz: the lowest and highest centre frequency, and that of channel 0, in MHz.
_BANDS = ((2412, 2472, 2407), (5005, 5885, 5000), (5955, 7115, 5950))
_ODD_CHANNELS = {2484: 14, 5935: 2}
_CHANNEL_STEP_MHZ = 5
SIX_GHZ_MHZ = 5935
FIVE_GHZ_MHZ = 5000
_RCPI_UNAVAILABLE = 255
_LOWEST_DBM = -110


def channel_at(frequency_mhz: int | None) -> int | None:
    for low, high, origin in _BANDS:
        if frequency_mhz and low <= frequency_mhz <= high:
            return (frequency_mhz - origin) // _CHANNEL_STEP_MHZ
    return _ODD_CHANNELS.get(frequency_mhz or 0)


def standard_rcpi(rcpi: int, rsni: int | None, intake: Intake) -> int:
    """Apple devices send dBm + 255 as the RCPI, with an RSNI of 0."""
    dbm = rcpi - _RCPI_UNAVAILABLE
    if rsni != 0 or not _LOWEST_DBM <= dbm < 0:
        return rcpi
    intake.warn(
        "rcpi_as_dbm",
        "RCPIs that came with an RSNI of 0 were read as n − 255 dBm, as Apple devices mean them.",
    )
    return 2 * (dbm - _LOWEST_DBM)
