"""What each station wants, and how much airtime others take, from counters.

A counter shows what a station gets. That is also what it wants, unless its radio is *crowded*: it uses most
of the airtime that others leave. Then the stations with the most airtime or the most throughput are held
back, whichever of the two the radio shares out, and they are *backlogged*: they want all they can get.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from asra.steering.wifi.devices.device import AccessPoint
from asra.steering.wifi.monitor.association import Link

_SHORTEST_WINDOW_S = 0.25
_CROWDED = 0.6
_NEAR_THE_TOP = 0.5
_ACTIVE_MBPS, _ACTIVE_AIRTIME = 0.2, 0.02
# One window may span a move or a pause, and show a radio emptier than it is.
_WINDOWS_TO_CALM_DOWN = 2
_HEADROOM = 1.25
_LEAST_DEMAND_MBPS = 0.01
# A busy time is the mean of about 6 s, and may be as old again.
_BUSY_TIME_LAG_S = 15.0
_MOST_BACKGROUND = 0.9


@dataclass
class Meter:
    """One station's last window. With no counters at all, it is taken to want all it can get."""

    since: Link
    throughput_mbps: float | None = None
    airtime: float = 0
    is_estimate: bool = False
    """Its airtime was worked out from its throughput."""
    is_current: bool = False
    """The window was on its present access point."""
    backlog_windows: int = 0
    is_crowded: bool = False

    @property
    def is_backlogged(self) -> bool:
        return self.backlog_windows > 0 or self.since.station.byte_count is None

    @property
    def is_active(self) -> bool:
        return (self.throughput_mbps or 0) >= _ACTIVE_MBPS or self.airtime >= _ACTIVE_AIRTIME

    @property
    def is_worth_moving(self) -> bool:
        """Where there is airtime to spare, each has what it wants, whatever a table of rates may say."""
        return self.is_backlogged or (self.is_crowded and self.is_active)

    @property
    def demand_mbps(self) -> float | None:
        if self.is_backlogged:
            return None
        return round(min(max(_HEADROOM * (self.throughput_mbps or 0), _LEAST_DEMAND_MBPS), 1e6), 3)


class _Use(NamedTuple):
    """Bounds on the airtime of one radio's stations."""

    at_s: float
    least: float
    most: float


class Traffic:
    """`peak_mbps` tells what a link would carry with all the airtime."""

    def __init__(self, peak_mbps: Callable[[Link], float]) -> None:
        self.meters: dict[str, Meter] = {}
        self.background: dict[str, float] = {}
        """By radio: the airtime of radios that are not ours, or do not answer."""
        self._peak_mbps = peak_mbps
        self._uses: dict[str, deque[_Use]] = {}

    def restart(self, link: Link) -> None:
        """A new access point has new counters. What the station wants is kept until they tell."""
        meter = self.meters[link.station.mac]
        meter.since, meter.is_current = link, False

    def update(self, access_points: Iterable[AccessPoint], links: Mapping[str, Link]) -> None:
        self.meters = {mac: self.meters.get(mac) or Meter(link) for mac, link in links.items()}
        by_radio, renewed = defaultdict(list), set()
        for mac, link in links.items():
            by_radio[link.ap.radio_id].append(self.meters[mac])
            if self._close_window(self.meters[mac], link):
                renewed.add(link.ap.radio_id)
        radios = {ap.radio_id: ap for ap in access_points}
        self._uses = {radio: self._uses.get(radio, deque()) for radio in radios}
        for radio, ap in radios.items():
            if radio in renewed:
                _find_backlogs([meter for meter in by_radio[radio] if meter.is_current], ap.busy)
            self._record_use(ap, by_radio[radio])

    def update_background(self, ap: AccessPoint, surely_heard: list[str], maybe_heard: list[str]) -> None:
        """The busy time less our own radios' airtime, of which only bounds are known, since the two are not
        measured over the same seconds. The estimate moves no further than those bounds force it to.
        """
        least = sum(min(use.least for use in self._uses[radio]) for radio in (ap.radio_id, *surely_heard))
        most = sum(max(use.most for use in self._uses[radio]) for radio in (ap.radio_id, *maybe_heard))
        busy, last = ap.busy or 0, self.background.get(ap.radio_id, 0)
        estimate = min(max(last, busy - most), busy - least, _MOST_BACKGROUND)
        self.background[ap.radio_id] = round(max(estimate, 0), 3)

    def _close_window(self, meter: Meter, link: Link) -> bool:
        (old_ap, old), (ap, new) = meter.since, link
        seconds, count = ap.read_s - old_ap.read_s, (new.byte_count or 0) - (old.byte_count or 0)
        if ap.id != old_ap.id or count < 0 or None in (old.byte_count, new.byte_count):
            self.restart(link)
            return False
        if seconds < _SHORTEST_WINDOW_S:
            return False
        meter.since, meter.is_current, meter.throughput_mbps = link, True, 8e-6 * count / seconds
        airtime_us = (new.airtime_us or 0) - (old.airtime_us or 0)
        meter.is_estimate = airtime_us <= 0 < count
        airtime = (
            meter.throughput_mbps / self._peak_mbps(link)
            if meter.is_estimate
            else 1e-6 * airtime_us / seconds
        )
        meter.airtime = min(max(airtime, 0), 1)
        return True

    def _record_use(self, ap: AccessPoint, meters: list[Meter]) -> None:
        least = most = 0.0
        for meter in meters:
            if meter.is_current:
                doubt = 2 if meter.is_estimate else 1
                least, most = least + meter.airtime / doubt, most + meter.airtime * doubt
            elif meter.is_worth_moving or meter.throughput_mbps is None:
                most += 1
        uses = self._uses[ap.radio_id]
        uses.append(_Use(ap.read_s, least, most))
        while uses[0].at_s < ap.read_s - _BUSY_TIME_LAG_S and len(uses) > 2:
            uses.popleft()


def _find_backlogs(meters: list[Meter], busy: float | None) -> None:
    own = sum(meter.airtime for meter in meters)
    left_by_others = 1 - max((busy or 0) - own, 0)
    is_crowded = own >= _CROWDED * left_by_others
    top_airtime = max(meter.airtime for meter in meters)
    top_mbps = max(meter.throughput_mbps or 0 for meter in meters)
    for meter in meters:
        is_near_the_top = (
            meter.airtime >= _NEAR_THE_TOP * top_airtime
            or (meter.throughput_mbps or 0) >= _NEAR_THE_TOP * top_mbps
        )
        meter.is_crowded = is_crowded
        if is_crowded and is_near_the_top and meter.is_active:
            meter.backlog_windows = _WINDOWS_TO_CALM_DOWN
        else:
            meter.backlog_windows = max(meter.backlog_windows - 1, 0)
