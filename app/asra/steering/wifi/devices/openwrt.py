"""An OpenWrt device, through the `hostapd.*` objects of its ubus.

`rrm_nr_get_own` is not used for a target's neighbour report: it turns on a setting as it answers.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from asra.errors import InputError
from asra.export.commands import ubus_arguments
from asra.export.transition import Transition
from asra.ingest.wifi.hostapd_calls import parse_status
from asra.ingest.wifi.radio import Radio, describe_radio
from asra.ingest.wifi.scans import heard_in_scan
from asra.steering.wifi.devices.device import (
    SCAN_TIMEOUT_S,
    AccessPoint,
    BeaconRequest,
    Clock,
    DeviceError,
    Event,
)
from asra.steering.wifi.devices.openwrt_replies import parse_event, parse_stations
from asra.steering.wifi.devices.subscriptions import Subscriptions
from asra.steering.wifi.devices.ubus import CallError, GoneError, Ubus

_PREFIX = "hostapd."
_LIST_EVERY_S = 60
_NO_SUCH_STATION = {"rrm_beacon_req": 1, "bss_transition_request": 4}
_STANDARDS = {"HT": "802.11n", "VHT": "802.11ac", "HE": "802.11ax", "EHT": "802.11ax"}
_FULL_WPAD = "Replace its wpad-basic package with a full one, such as wpad-mbedtls"


class OpenWrt:
    def __init__(
        self, name: str, ubus: Ubus, stream_timeout_s: float, clock: Clock, on_event: Callable[[Event], None]
    ) -> None:
        self.name, self._ubus, self._clock, self._on_event = name, ubus, clock, on_event
        self._subscriptions = Subscriptions(ubus, stream_timeout_s, clock, self._receive)
        self._methods: dict[str, set[str]] = {}
        self._list_at_s = float("-inf")
        self._most_objects = 1
        self._radios: dict[str, tuple[Radio, Radio]] = {}

    async def read(self) -> list[AccessPoint]:
        if self._clock.now_s() >= self._list_at_s or len(self._interfaces()) < self._most_objects:
            self._methods = await self._ubus.methods(f"{_PREFIX}*")
            # These two are a help, and nothing depends on them.
            with suppress(CallError):
                self._methods |= await self._ubus.methods("iwinfo", "session")
            self._list_at_s = self._clock.now_s() + _LIST_EVERY_S
            self._most_objects = max(self._most_objects, len(self._interfaces()))
        if not self._interfaces():
            raise DeviceError("it runs no access point. Enable a radio, in the mode `ap`")
        found = []
        for interface in self._interfaces():
            try:
                found.append(await self._read_access_point(interface))
            except GoneError:
                del self._methods[_PREFIX + interface]
            except InputError:
                raise DeviceError(f"what it says of {interface} makes no sense") from None
        return [access_point for access_point in found if access_point]

    async def check(self) -> list[str]:
        lacks, objects = [], [_PREFIX + interface for interface in self._interfaces()]
        for method, loss in (("rrm_beacon_req", "measure"), ("bss_transition_request", "move")):
            if not all(method in self._methods[name] for name in objects):
                lacks.append(f"It lacks {method}, so it cannot ask stations to {loss}. {_FULL_WPAD}.")
        if "iwinfo" not in self._methods:
            lacks.append(
                "It does not tell its Wi-Fi standard, so 802.11ax is assumed. Install rpcd-mod-iwinfo."
            )
        if objects and "access" in self._methods.get("session", ()):
            for method in (":subscribe", "rrm_beacon_req", "bss_mgmt_enable", "bss_transition_request"):
                question = {"scope": "ubus", "object": objects[0], "function": method}
                with suppress(CallError):
                    if await self._ubus.call("session", "access", question) == {"access": False}:
                        lacks.append(f"Its ACL denies {method}. Install deploy/openwrt/asra.json.")
        return lacks

    async def listen(self, interface: str, *, urgent: bool) -> int | None:
        return await self._subscriptions.listen(_PREFIX + interface, urgent=urgent)

    def needs_event(self, interface: str) -> bool:
        return self._subscriptions.needs_event(_PREFIX + interface)

    async def enable(self, interface: str) -> bool:
        features = {"neighbor_report": True, "beacon_report": True, "bss_transition": True}
        await self._ubus.call(_PREFIX + interface, "bss_mgmt_enable", features)
        return True

    async def request_beacons(self, interface: str, mac: str, request: BeaconRequest) -> bool:
        where = {"op_class": request.op_class, "channel": request.channel}
        how = {"mode": int(request.mode), "duration": request.duration_tu}
        if sent := await self._request(interface, "rrm_beacon_req", {"addr": mac, **where, **how}):
            self._subscriptions.expect_event(_PREFIX + interface)
        return sent

    async def request_transition(self, request: Transition, disassociate_after: int) -> bool:
        arguments = ubus_arguments(request, disassociate_after)
        return await self._request(request.interface, "bss_transition_request", arguments)

    async def scan(self, interface: str) -> dict[str, float]:
        try:
            results = await self._ubus.call("iwinfo", "scan", {"device": interface}, SCAN_TIMEOUT_S)
            return {heard.bssid: heard.rssi_dbm for heard in heard_in_scan(results)}
        except GoneError:
            raise DeviceError("it cannot scan. Install rpcd-mod-iwinfo") from None
        except InputError:
            raise DeviceError("its scan makes no sense") from None

    async def close(self) -> None:
        await self._ubus.http.aclose()

    def _interfaces(self) -> list[str]:
        """hostapd also guards wired ports, whose objects have no radio's methods."""
        return [
            name.removeprefix(_PREFIX)
            for name, methods in self._methods.items()
            if re.fullmatch(r"hostapd\.[\w.-]{1,15}", name, re.ASCII) and "del_clients" not in methods
        ]

    async def _read_access_point(self, interface: str) -> AccessPoint | None:
        status = parse_status(await self._get(interface, "get_status", "status"))
        if not (status.enabled and status.radio.channel and status.radio.frequency_mhz):
            return None
        radio = await self._with_standard(interface, status.radio)
        listed = await self._get(interface, "get_clients", "clients")
        return AccessPoint(
            id=f"{self.name}/{interface}",
            device=self,
            interface=interface,
            radio_id=f"{self.name}/{radio.frequency_mhz}",
            radio=radio,
            bssid=status.bssid,
            ssid=status.ssid,
            busy=min(max(status.utilization or 0, 0), 1) if status.utilization or status.time_ms else None,
            can_steer="bss_transition_request" in self._methods.get(_PREFIX + interface, ()),
            stations=parse_stations(listed),
            read_s=self._clock.now_s(),
        )

    async def _get(self, interface: str, method: str, field: str) -> dict[str, Any]:
        """An empty answer must not pass for an empty access point."""
        answer = await self._ubus.call(_PREFIX + interface, method)
        if answer.get(field) is None:
            raise InputError("is missing", field)
        return answer

    async def _with_standard(self, interface: str, radio: Radio) -> Radio:
        """hostapd's status lacks it. iwinfo is asked again only when the channel changes."""
        if "iwinfo" in self._methods and self._radios.get(interface, (None,))[0] != radio:
            self._radios[interface] = radio, radio
            with suppress(CallError):
                info = await self._ubus.call("iwinfo", "info", {"device": interface})
                if mode := re.match(r"V?HT|HE|EHT", str(info.get("htmode"))):
                    told = radio._asdict() | {"standard": _STANDARDS[mode[0]]}
                    self._radios[interface] = radio, describe_radio(**told)
        return self._radios[interface][1] if "iwinfo" in self._methods else radio

    async def _request(self, interface: str, method: str, arguments: dict[str, Any]) -> bool:
        try:
            await self._ubus.call(_PREFIX + interface, method, arguments)
        except CallError as error:
            if isinstance(error, GoneError) or error.code == _NO_SUCH_STATION[method]:
                return False
            raise
        return True

    def _receive(self, kind: str, fields: Any) -> None:
        if event := parse_event(kind, fields):
            self._on_event(event)
