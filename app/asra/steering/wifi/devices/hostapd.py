"""A hostapd on this machine, through the control socket of one of its interfaces."""

import re
from collections.abc import Callable
from pathlib import Path

from asra.export.commands import hostapd_arguments
from asra.export.transition import Transition
from asra.ingest.wifi.radio import Radio
from asra.steering.wifi.devices.control_socket import ControlSocket
from asra.steering.wifi.devices.device import AccessPoint, BeaconRequest, Clock, DeviceError, Event, Station
from asra.steering.wifi.devices.hostapd_replies import MAC, parse_event, parse_station, parse_status

_MOST_STATIONS = 2007
_LISTING_TRIES = 3
_ANY_BSSID = b"\xff" * 6


def control_sockets(path: Path) -> list[Path]:
    """Those in a folder, or the one named. `global` speaks for a whole daemon, and `p2p-` for no AP."""
    found = [path] if path.is_socket() else sorted(entry for entry in path.iterdir() if entry.is_socket())
    return [entry for entry in found if entry.name != "global" and not entry.name.startswith("p2p-")]


class Hostapd:
    def __init__(self, path: Path, timeout_s: float, clock: Clock, on_event: Callable[[Event], None]) -> None:
        self.name, self._interface, self._clock = str(path), path.name, clock

        def receive(line: str) -> None:
            if event := parse_event(line):
                on_event(event)

        self._socket = ControlSocket(path, timeout_s, receive)

    async def read(self) -> list[AccessPoint]:
        if not (status := parse_status(await self._socket.ask("STATUS"), self._interface)):
            return []
        access_point = AccessPoint(
            id=self.name,
            device=self,
            interface=self._interface,
            radio_id=status.first_bssid or self.name,
            radio=status.radio,
            bssid=status.bssid,
            ssid=status.ssid,
            busy=status.busy,
            can_steer=True,
            stations=await self._stations(status.radio),
            read_s=self._clock.now_s(),
        )
        return [access_point]

    async def check(self) -> list[str]:
        """hostapd shows neither its build's features nor its 802.11k and v settings."""
        return []

    async def listen(self, interface: str, *, urgent: bool) -> int | None:
        return await self._socket.attach()

    def needs_event(self, interface: str) -> bool:
        return False

    async def enable(self, interface: str) -> bool:
        """That is for its configuration file."""
        return False

    async def request_beacons(self, interface: str, mac: str, request: BeaconRequest) -> bool:
        no_delay, duration = bytes(2), request.duration_tu.to_bytes(2, "little")
        where = bytes([request.op_class, request.channel])
        element = where + no_delay + duration + bytes([request.mode]) + _ANY_BSSID
        return await self._request("REQ_BEACON", f"{mac} {element.hex()}")

    async def request_transition(self, request: Transition, disassociate_after: int) -> bool:
        return await self._request("BSS_TM_REQ", hostapd_arguments(request, disassociate_after))

    async def scan(self, interface: str) -> dict[str, float]:
        raise DeviceError(f"hostapd cannot scan. Give --neighbours the output of `iw dev {interface} scan`")

    async def close(self) -> None:
        self._socket.close()

    async def _request(self, command: str, arguments: str) -> bool:
        reply = await self._socket.ask(f"{command} {arguments}")
        if reply == "UNKNOWN COMMAND":
            raise DeviceError(f"this hostapd lacks {command}. Use a build with CONFIG_WNM, as Debian's is")
        return reply != "FAIL"

    async def _stations(self, radio: Radio) -> list[Station]:
        """The walk fails if the station that it stands on leaves. Half a list must not pass for all."""
        for _ in range(_LISTING_TRIES):
            replies, reply = list[str](), await self._socket.ask("STA-FIRST")
            while re.match(MAC, reply) and len(replies) <= _MOST_STATIONS:
                replies.append(reply)
                reply = await self._socket.ask(f"STA-NEXT {reply[:17]}")
            if not reply:
                return [station for reply in replies if (station := parse_station(reply, radio))]
        raise DeviceError("its list of stations makes no sense")
