"""Which scale a station's RCPIs are on.

802.11k defines the byte n as n/2 − 110 dBm, up to 220. Some stations send signed dBm instead, n − 256. One
byte often fits both, so a station is judged by all its reports: on the right scale no AP is below −100 dBm,
and at most one is above −30 dBm.
"""

from collections.abc import Sequence
from typing import NamedTuple

LOUD_RCPI = 160
"""−30 dBm on the standard scale. A station with nothing above it is on that scale."""
_WEAKEST_SIGNED = 156
_HIGHEST_RCPI = 220
_NO_READING = 255
_TOO_LOUD_RCPI = 200
"""−10 dBm, which takes touching the antenna."""


class RcpiReport(NamedTuple):
    node: str
    rcpi: float
    rsni: float | None = None
    """None where the byte did not come straight from a beacon report, as in a table."""
    uplink_dbm: float | None = None
    """How the AP hears the station, if that is known."""


class Scale(NamedTuple):
    is_signed: bool
    is_sure: bool = True


def judge_scale(reports: Sequence[RcpiReport]) -> Scale:
    """`reports` are all those of one station."""
    loud = [report for report in reports if LOUD_RCPI < report.rcpi < _NO_READING]
    too_weak = sum(0 < report.rcpi < _WEAKEST_SIGNED for report in reports)
    too_high = sum(report.rcpi > _HIGHEST_RCPI for report in loud)
    if not loud or (too_weak and too_weak >= too_high):
        return Scale(is_signed=False)
    if len({report.node for report in loud}) > 1:
        return Scale(is_signed=True)
    last = loud[-1]
    if last.rsni is None:
        return Scale(is_signed=False, is_sure=False)
    if any(report.rcpi > _TOO_LOUD_RCPI for report in loud):
        return Scale(is_signed=True)
    if last.uplink_dbm:
        return Scale(abs(last.rcpi - 256 - last.uplink_dbm) < abs(dbm_of_rcpi(last.rcpi) - last.uplink_dbm))
    # An RSNI of 0 is only a hint: Apple devices send it with signed dBm, and others with a true RCPI.
    return Scale(is_signed=last.rsni == 0, is_sure=False)


def station_dbm(reports: Sequence[RcpiReport]) -> list[float | None]:
    """The power in each of one station's reports, or None where it has no reading."""
    is_signed = judge_scale(reports).is_signed
    rcpis = (standard_rcpi(report.rcpi) if is_signed else report.rcpi for report in reports)
    return [dbm_of_rcpi(rcpi) if 0 <= rcpi <= _HIGHEST_RCPI else None for rcpi in rcpis]


def standard_rcpi(signed: float) -> float:
    """The RCPI that a byte of signed dBm stands for."""
    return max(2 * (signed - 256 + 110), 0) if 0 < signed < _NO_READING else _NO_READING


def dbm_of_rcpi(rcpi: float) -> float:
    return rcpi / 2 - 110
