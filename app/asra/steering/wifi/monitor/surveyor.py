"""Sends the surveys' requests between rounds, a few at a time, and keeps the streams of events alive."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Mapping

from asra.steering.wifi.devices.device import AccessPoint, BeaconReport, BeaconRequest, Clock
from asra.steering.wifi.devices.pool import Devices
from asra.steering.wifi.monitor.association import Link
from asra.steering.wifi.monitor.survey import Channels, Survey, channels_by_ssid, own_channel

_MOST_AT_ONCE_ON_AN_AP, _MOST_AT_ONCE = 8, 40
_KEEP_ALIVE_RETRY_S = 4.0


class Surveyor:
    """`is_worth_moving` is asked of a station's MAC address."""

    def __init__(self, devices: Devices, clock: Clock, is_worth_moving: Callable[[str], bool]) -> None:
        self.surveys: dict[str, Survey] = {}
        self.request_count = self.report_count = 0
        self._devices, self._clock, self._is_worth_moving = devices, clock, is_worth_moving
        self._links_by_ap: dict[str, list[Link]] = {}
        self._bssids: set[str | None] = set()
        self._channels: Mapping[str | None, tuple[Channels, ...]] = {}
        self._tending: dict[str, asyncio.Task[None]] = {}
        self._allowance = 0

    def update(self, access_points: list[AccessPoint], steerable: Mapping[str, Link]) -> None:
        self.surveys = {mac: self.surveys.get(mac) or Survey() for mac in steerable}
        self._bssids, self._channels = {ap.bssid for ap in access_points}, channels_by_ssid(access_points)
        self._links_by_ap = defaultdict(list)
        for link in steerable.values():
            if link.ap.ssid in self._channels:
                self._links_by_ap[link.ap.id].append(link)

    def receive(self, report: BeaconReport) -> None:
        self.report_count += 1
        if report.mac in self.surveys and report.bssid in self._bssids:
            self.surveys[report.mac].add(report, self._clock.now_s())

    def has_surveyed(self, link: Link) -> bool:
        survey, channels = self.surveys.get(link.station.mac), self._channels.get(link.ap.ssid)
        return bool(survey and channels and survey.is_complete(link, channels))

    def is_surveying(self) -> bool:
        now_s = self._clock.now_s()
        return any(survey.is_running(now_s) for survey in self.surveys.values())

    def tend(self) -> list[asyncio.Task[None]]:
        """Starts what is due. An access point that is still slow with the last requests gets no more."""
        self._allowance = _MOST_AT_ONCE
        self._tending = {name: task for name, task in self._tending.items() if not task.done()}
        for name, links in self._links_by_ap.items():
            if name not in self._tending and links[0].ap.device.name not in self._devices.silent:
                self._tending[name] = asyncio.create_task(self._tend(links[0].ap, links))
        return list(self._tending.values())

    async def _tend(self, ap: AccessPoint, links: list[Link]) -> None:
        surveys, channels, now_s = self.surveys, self._channels.get(ap.ssid), self._clock.now_s()
        links = [link for link in links if link.station.mac in surveys]
        able = [(link, surveys[link.station.mac]) for link in links if link.station.beacon_modes]
        idle = [(link, survey) for link, survey in able if not survey.is_running(now_s)]
        wanted = [(link, survey) for link, survey in idle if self._is_worth_moving(link.station.mac)]
        running = [(link, survey) for link, survey in able if survey.to_ask]
        is_urgent = bool(running) or any(
            survey.silences == 1 or (not survey.silences and survey.is_due(link, channels or (), None, now_s))
            for link, survey in wanted
        )
        listening = ap.device.listen(ap.interface, urgent=is_urgent)
        if not (stream := await self._devices.attempt(ap.device, "listen to", listening)) or not channels:
            return
        for link, survey in wanted:
            if len(running) < min(_MOST_AT_ONCE_ON_AN_AP, self._allowance) and survey.is_due(
                link, channels, stream, now_s
            ):
                survey.start(link, channels, stream, now_s)
                running.append((link, survey))
        asking = [
            (link, survey, survey.to_ask.pop(0)) for link, survey in running if not survey.is_measuring(now_s)
        ]
        self._allowance -= len(asking)
        if not asking and ap.device.needs_event(ap.interface):
            asking = self._keep_alive(ap, idle, now_s)
        for link, survey, where in asking:
            if (
                await self._devices.attempt(ap.device, "measure through", self._ask(link, survey, where))
                is None
            ):
                return

    def _keep_alive(
        self, ap: AccessPoint, idle: list[tuple[Link, Survey]], now_s: float
    ) -> list[tuple[Link, Survey, Channels]]:
        """Stations that answer take turns at measuring their own channel, which they need not leave."""
        willing = [(link, survey) for link, survey in idle if not survey.silences and survey.modes(link)]
        if not willing or now_s - max(survey.asked_s for _, survey in willing) < _KEEP_ALIVE_RETRY_S:
            return []
        link, survey = min(willing, key=lambda pair: (not pair[1].reports, pair[1].asked_s))
        return [(link, survey, own_channel(ap))]

    async def _ask(self, link: Link, survey: Survey, where: Channels) -> bool:
        ap, mac = link.ap, link.station.mac
        for mode in survey.modes(link):
            # Before the call, since the reports can overtake its answer.
            survey.asked_s = self._clock.now_s()
            if await ap.device.request_beacons(ap.interface, mac, BeaconRequest(*where, mode)):
                self.request_count += 1
                return True
            survey.lacking_modes.add(mode)
        survey.to_ask.clear()
        return False
