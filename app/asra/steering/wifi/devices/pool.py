"""All devices at once. One that is down, slow or talks nonsense is said once, and holds up no other."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TypeVar

from asra.errors import InputError
from asra.steering.wifi.config import Config
from asra.steering.wifi.devices.address import parse_address
from asra.steering.wifi.devices.device import AccessPoint, Clock, Device, DeviceError, Event, SilentError
from asra.steering.wifi.devices.hostapd import Hostapd, control_sockets
from asra.steering.wifi.devices.openwrt import OpenWrt
from asra.steering.wifi.devices.ubus import Ubus
from asra.steering.wifi.notices import Notices

T = TypeVar("T")

# In timeouts of one answer. A first reading also lists, logs in and asks after each radio.
_LIMIT, _FIRST_READING_LIMIT = 2, 5


class Devices:
    def __init__(
        self, config: Config, password: str, clock: Clock, notices: Notices, on_event: Callable[[Event], None]
    ) -> None:
        self._config, self._clock, self._notices, self._on_event = config, clock, notices, on_event
        self.by_name: dict[str, Device] = {}
        self.silent: set[str] = set()
        """The names of those whose last reading failed."""
        self._found: dict[str, list[AccessPoint]] = {}
        self._readings: dict[str, asyncio.Task[None]] = {}
        for number, text in enumerate(config.openwrt):
            try:
                address = parse_address(text, Path(config.ca_file) if config.ca_file else None)
            except InputError as error:
                raise InputError(error.message, error.place or f"OpenWrt address {number + 1}") from None
            expiry = (
                f"a login had expired, on {address.name}. Logins are renewed, and this is not said again."
            )
            on_expiry = partial(notices.trouble, "login", expiry)
            ubus = Ubus(address, config.user, password, config.timeout_s, clock, on_expiry)
            self.by_name[address.name] = OpenWrt(address.name, ubus, config.stream_timeout, clock, on_event)

    @property
    def access_points(self) -> list[AccessPoint]:
        """Of the devices that answer. One that is reached in two ways counts once."""
        unique: dict[str, AccessPoint] = {}
        for name in self.by_name:
            for ap in self._found.get(name, ()):
                if (first := unique.setdefault(ap.bssid or ap.id, ap)) is not ap:
                    self._notices.trouble(
                        f"twin {ap.id}", f"{ap.id} has the BSSID of {first.id}, and is left out."
                    )
        return list(unique.values())

    async def read(self, devices: Iterable[Device] | None = None) -> None:
        """A device that was silent is tried again, but is waited for only if all of them were."""
        if devices is None:
            self._find_sockets()
        names = [device.name for device in (self.by_name.values() if devices is None else devices)]
        for name in names:
            if name not in self._readings or self._readings[name].done():
                self._readings[name] = asyncio.create_task(self._read(self.by_name[name]))
        awaited = [name for name in names if name not in self.silent]
        if devices is None and not awaited:
            awaited = names
        await asyncio.gather(*(self._readings[name] for name in awaited))

    async def attempt(
        self, device: Device, what: str, call: Awaitable[T], timeout_s: float | None = None
    ) -> T | None:
        """None if it fails, which is said once for each device and `what`."""
        timeout_s, subject = timeout_s or _LIMIT * self._config.timeout_s, f"{what} {device.name}"
        try:
            async with asyncio.timeout(timeout_s):
                answer = await call
        # Whatever one device's answer sets off, the others are still to be steered.
        except Exception as error:
            reason = f"its answer was not understood ({type(error).__name__})"
            if isinstance(error, DeviceError | TimeoutError):
                reason = str(error) or f"it takes more than {timeout_s:g} s"
            if isinstance(error, SilentError):
                # Whichever call meets it first says so, and the next good reading ends it.
                subject = f"read {device.name}"
            self._notices.trouble(subject, f"cannot {what} {device.name}: {reason}.")
            return None
        if answer is not None:
            self._notices.over(subject, f"{device.name} answers again." if what == "read" else None)
        return answer

    async def close(self) -> None:
        await asyncio.gather(*(device.close() for device in self.by_name.values()))

    async def _read(self, device: Device) -> None:
        limit = _LIMIT if device.name in self._found else _FIRST_READING_LIMIT
        found = await self.attempt(device, "read", device.read(), limit * self._config.timeout_s)
        self._found[device.name] = found or []
        (self.silent.add if found is None else self.silent.discard)(device.name)

    def _find_sockets(self) -> None:
        """In every round, since hostapd makes and removes them as it starts and stops."""
        for folder in self._config.hostapd:
            reason = "it holds no control socket. Set ctrl_interface in hostapd's configuration"
            paths = []
            try:
                paths = control_sockets(Path(folder))
            except OSError as error:
                reason = f"{error.strerror}. It is hostapd's ctrl_interface, open to its ctrl_interface_group"
            for path in paths:
                if str(path) not in self.by_name:
                    self.by_name[str(path)] = Hostapd(
                        path, self._config.timeout_s, self._clock, self._on_event
                    )
            if paths:
                self._notices.over(folder)
            elif not any(Path(folder) in (Path(name), Path(name).parent) for name in self.by_name):
                self._notices.trouble(folder, f"cannot read {folder}: {reason}.")
