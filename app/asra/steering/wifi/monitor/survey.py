"""Asks stations for 802.11k beacon reports, sparingly: a measurement takes a station off its channel.

A *survey* of a station is one request for each operating class that its SSID uses, one after another. Only
stations that may be worth moving are surveyed: again after some minutes, or when they seem to have walked.
One that does not answer is asked ever more rarely.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from asra.ingest.wifi.radio import SIX_GHZ_MHZ, operating_class
from asra.steering.wifi.devices.device import AccessPoint, BeaconMode, BeaconReport
from asra.steering.wifi.monitor.association import Link

Channels = tuple[int, int]
"""An operating class and one of its channels, or 0 for all."""

_REFRESH_S = 300.0
_LEAST_PAUSE_S, _LONGEST_PAUSE_S = 30.0, 3600.0
_WALKED_DB = 8.0
_ANSWER_WITHIN_S = 3.0
_LAST_REPORT_WITHIN_S = 0.3


@dataclass
class Survey:
    """What one station has reported, and what it is still to be asked."""

    reports: dict[str, tuple[BeaconReport, float]] = field(default_factory=dict)
    """By BSSID, with the time of each."""
    to_ask: list[Channels] = field(default_factory=list)
    lacking_modes: set[BeaconMode] = field(default_factory=set)
    silences: int = 0
    asked_s: float = -math.inf
    _answered_s: float = -math.inf
    _started_s: float = -math.inf
    _is_running: bool = False
    _stream: int | None = None
    _channels: tuple[Channels, ...] = ()
    _link: Link | None = None

    def add(self, report: BeaconReport, now_s: float) -> None:
        self.reports[report.bssid], self._answered_s, self.silences = (report, now_s), now_s, 0

    def modes(self, link: Link) -> list[BeaconMode]:
        return [mode for mode in link.station.beacon_modes if mode not in self.lacking_modes]

    def is_complete(self, link: Link, channels: tuple[Channels, ...]) -> bool:
        """A station moved on a part of its reports might then dwell on the second best."""
        return not self._is_running and not self.silences and not self._is_outdated(link, channels)

    def is_due(self, link: Link, channels: tuple[Channels, ...], stream: int | None, now_s: float) -> bool:
        waited_s = now_s - self._started_s
        if self.silences:
            was_our_fault = self.silences == 1 and stream != self._stream
            return was_our_fault or waited_s >= min(_LEAST_PAUSE_S * 2.0**self.silences, _LONGEST_PAUSE_S)
        return waited_s >= (_LEAST_PAUSE_S if self._is_outdated(link, channels) else _REFRESH_S)

    def start(self, link: Link, channels: tuple[Channels, ...], stream: int, now_s: float) -> None:
        self.to_ask, self._channels, self._link, self._stream = list(channels), channels, link, stream
        self._started_s, self._is_running = now_s, True
        self.lacking_modes.clear()

    def is_running(self, now_s: float) -> bool:
        """Also ends a survey whose last request is over, and drops what it did not hear again."""
        if self._is_running and not self.to_ask and not self.is_measuring(now_s):
            self._is_running = False
            self.silences = min(self.silences + (self._answered_s < self._started_s), 16)
            self.reports = {
                bssid: dated for bssid, dated in self.reports.items() if dated[1] >= self._started_s
            }
        return self._is_running

    def is_measuring(self, now_s: float) -> bool:
        """A station takes one request at a time."""
        if self._answered_s >= self.asked_s:
            return now_s - self._answered_s < _LAST_REPORT_WITHIN_S
        return now_s - self.asked_s < _ANSWER_WITHIN_S

    def fresh_reports(self, now_s: float) -> list[tuple[BeaconReport, float]]:
        """Each with its age."""
        aged = ((report, now_s - at_s) for report, at_s in self.reports.values())
        return [(report, age_s) for report, age_s in aged if age_s <= 2 * _REFRESH_S]

    def _is_outdated(self, link: Link, channels: tuple[Channels, ...]) -> bool:
        if self._link is None or self._link.ap.id != link.ap.id:
            return True
        if any(where not in self._channels and (where[0], 0) not in self._channels for where in channels):
            return True
        then_dbm, now_dbm = self._link.station.signal_dbm, link.station.signal_dbm
        return then_dbm is not None and now_dbm is not None and abs(now_dbm - then_dbm) >= _WALKED_DB


def own_channel(ap: AccessPoint) -> Channels:
    """In the class of 20 MHz, which every station knows."""
    assert ap.radio.frequency_mhz
    assert ap.radio.channel
    return operating_class(ap.radio.frequency_mhz) or ap.radio.op_class or 0, ap.radio.channel


def channels_by_ssid(access_points: Iterable[AccessPoint]) -> Mapping[str | None, tuple[Channels, ...]]:
    """What a survey asks for. An SSID with one access point needs none."""
    by_ssid = defaultdict(list)
    for ap in access_points:
        if ap.bssid:
            by_ssid[ap.ssid].append(ap)
    return {ssid: _requests(aps) for ssid, aps in by_ssid.items() if len(aps) > 1}


def _requests(access_points: list[AccessPoint]) -> tuple[Channels, ...]:
    by_class, singly = defaultdict(set), set()
    for ap in access_points:
        op_class, channel = own_channel(ap)
        # The class of 6 GHz has 59 channels, which would take seconds.
        if (ap.radio.frequency_mhz or 0) >= SIX_GHZ_MHZ:
            singly.add((op_class, channel))
        else:
            by_class[op_class].add(channel)
    whole = {(op_class, 0 if len(used) > 1 else min(used)) for op_class, used in by_class.items()}
    return tuple(sorted(whole | singly))
