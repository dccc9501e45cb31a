"""The monitor module: the devices' answers in, a snapshot out."""

import math
from datetime import UTC, datetime
from functools import partial
from typing import Any

from asra.errors import InputError
from asra.export.wording import counted
from asra.steering.wifi.config import Config
from asra.steering.wifi.devices.device import AccessPoint, BeaconReport, Clock, Event
from asra.steering.wifi.devices.pool import Devices
from asra.steering.wifi.monitor.association import Association, Link
from asra.steering.wifi.monitor.neighbours import Neighbours
from asra.steering.wifi.monitor.nodes import estimate_peak_mbps, node_of
from asra.steering.wifi.monitor.readings import Readings, readings_of
from asra.steering.wifi.monitor.roaming import Roaming
from asra.steering.wifi.monitor.surveyor import Surveyor
from asra.steering.wifi.monitor.traffic import Traffic
from asra.steering.wifi.notices import Notices

_ROUNDS_TO_WAIT_FOR_AN_AP = 2
# hostapd does not show it, and few stations can use more.
_STATION_WIDTH_MHZ = 80


class Monitor:
    """Lives on one event loop. Every station is in the snapshot, and held unless it is fit to be moved."""

    def __init__(self, config: Config, password: str, clock: Clock, notices: Notices) -> None:
        self.config, self.clock, self._notices = config, clock, notices
        self.devices = Devices(config, password, clock, notices, self._receive)
        self.association, self.roaming = Association(), Roaming()
        self.traffic = Traffic(partial(estimate_peak_mbps, config=config))
        self.surveyor = Surveyor(self.devices, clock, self._is_worth_moving)
        self.neighbours = Neighbours()
        self.refusers: set[str] = set()
        self.unable_until_s: dict[str, float] = {}
        """By access point: its last request to move failed, so others are planned instead."""
        self.access_points: list[AccessPoint] = []
        self._never_touch = {mac.lower().replace("-", ":") for mac in config.never_touch}
        self._rounds_missed: dict[str | None, int] = {}

    async def read(self) -> dict[str, Any]:
        await self.devices.read()
        self.access_points = self.locate()
        self.traffic.update(self.access_points, self.association.links)
        self.update_neighbours(is_strict=False)
        for ap, surely, maybe in self.neighbours.radios_heard(self.access_points):
            self.traffic.update_background(ap, surely, maybe)
        self._rounds_missed = {
            bssid: rounds + 1
            for bssid, rounds in self._rounds_missed.items()
            if rounds < _ROUNDS_TO_WAIT_FOR_AN_AP
        } | {ap.bssid: 0 for ap in self.access_points}
        return self._snapshot()

    def locate(self) -> list[AccessPoint]:
        """Works out where each station is, from the devices' latest answers."""
        access_points = self.devices.access_points
        self.association.update(access_points)
        links = self.association.links
        self.refusers.update(self.roaming.update(links, self.clock.now_s()))
        self.surveyor.update(access_points, {mac: link for mac, link in links.items() if self.may_ask(link)})
        return access_points

    def update_neighbours(self, *, is_strict: bool) -> None:
        """A file may rightly name an access point that has not answered yet."""
        try:
            self.neighbours.read_files([node_of(ap, self.config) for ap in self.access_points])
        except InputError as error:
            if is_strict and not self.devices.silent:
                raise
            self._notices.trouble(
                "neighbours", f"the neighbours are set aside until more APs answer: {error}"
            )
        self.neighbours.update(self.access_points)

    def may_ask(self, link: Link) -> bool:
        return link.station.has_11v and link.station.mac not in self._never_touch

    def _is_worth_moving(self, mac: str) -> bool:
        return mac in self.traffic.meters and self.traffic.meters[mac].is_worth_moving

    def _receive(self, event: Event) -> None:
        if isinstance(event, BeaconReport):
            self.surveyor.receive(event)
        elif event.mac in self.roaming.histories:
            self.refusers.add(event.mac)

    def _snapshot(self) -> dict[str, Any]:
        now_s, wall_s, links = self.clock.now_s(), self.clock.wall_s(), self.association.links
        readings = readings_of(links, self.surveyor.surveys, self.access_points, now_s)
        warnings = []
        if silent := sorted(self.devices.silent):
            message = (
                f"This is only a part of the network. {counted(len(silent), 'device')} did not answer, first "
                f"{silent[0]}. Nobody is sent there, and their airtime counts as others' load."
            )
            warnings.append({"code": "devices_silent", "message": message, "count": len(silent)})
        return {
            "measured_at": datetime.fromtimestamp(wall_s, UTC),
            "nodes": [self._node(ap) for ap in self.access_points],
            "ues": [self._ue(link, readings[mac], wall_s - now_s) for mac, link in links.items()],
            "warnings": warnings,
        }

    def _node(self, ap: AccessPoint) -> dict[str, Any]:
        node = node_of(ap, self.config) | {"background_load": self.traffic.background[ap.radio_id]}
        if (heard := self.neighbours.heard.get(ap.id)) is not None:
            node["neighbours"] = [{"node": other, "rssi_dbm": dbm} for other, dbm in heard.items()]
        return node

    def _ue(self, link: Link, readings: Readings, wall_lead_s: float) -> dict[str, Any]:
        mac, history = link.station.mac, self.roaming.histories[link.station.mac]
        ue = {
            "id": mac,
            "serving": link.ap.id,
            "measurements": list(readings.values()),
            "demand_mbps": self.traffic.meters[mac].demand_mbps,
            "hold": not self._is_fit_to_move(link),
            "streams": link.station.streams,
            "wifi_standard": history.standard,
            "wifi_bandwidth_mhz": _STATION_WIDTH_MHZ,
            "last_handover_at": history.roamed_s
            and datetime.fromtimestamp(history.roamed_s + wall_lead_s, UTC),
        }
        return {field: value for field, value in ue.items() if value is not None}

    def _is_fit_to_move(self, link: Link) -> bool:
        """An access point that has only just gone silent may be its best, and back in a moment."""
        mac = link.station.mac
        return (
            self.surveyor.has_surveyed(link)
            and self._is_worth_moving(mac)
            and (link.ap.can_steer or not self.config.apply)
            and self.clock.now_s() >= self.unable_until_s.get(link.ap.id, -math.inf)
            and not any(self._rounds_missed.get(bssid) for bssid in self.surveyor.surveys[mac].reports)
        )
