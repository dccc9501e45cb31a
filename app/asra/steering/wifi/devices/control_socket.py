"""hostapd's control socket: a datagram for each command and each reply, and events on a second socket."""

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from asra.steering.wifi.devices.device import DeviceError, SilentError

_LONGEST_BYTES = 8192


class ControlSocket:
    """Connects when it is used, and again after a fault, since a restarted hostapd has a new socket."""

    def __init__(self, path: Path, timeout_s: float, on_event: Callable[[str], None]) -> None:
        self._path, self._timeout_s, self._on_event = path, timeout_s, on_event
        self._commands: socket.socket | None = None
        self._events: socket.socket | None = None
        self._generation = 0
        self._turn = asyncio.Lock()

    async def ask(self, command: str) -> str:
        async with self._turn:
            try:
                return await self._ask(command)
            except ConnectionRefusedError:
                # It restarted since the last command, which therefore reached nobody.
                with suppress(OSError):
                    return await self._ask(command)
                raise SilentError("no hostapd is behind its socket") from None
            except OSError as error:
                raise _device_error(error) from None

    async def attach(self) -> int:
        """Has events come, and returns how often that had to be asked for."""
        if self._events is None:
            events = None
            try:
                events = _connect(self._path)
                if await _exchange(events, "ATTACH") != "OK":
                    raise DeviceError("it refuses ATTACH, so no beacon reports come")
                asyncio.get_running_loop().add_reader(events, self._receive, events)
                self._events, events = events, None
                self._generation += 1
            except OSError as error:
                raise _device_error(error) from None
            finally:
                if events:
                    events.close()
        return self._generation

    def close(self) -> None:
        if self._events:
            asyncio.get_running_loop().remove_reader(self._events)
            with suppress(OSError):
                self._events.send(b"DETACH")
            self._events.close()
        if self._commands:
            self._commands.close()
        self._commands = self._events = None

    async def _ask(self, command: str) -> str:
        try:
            self._commands = self._commands or _connect(self._path)
            async with asyncio.timeout(self._timeout_s):
                return await _exchange(self._commands, command)
        except BaseException:
            # Also when the caller gives up: a late reply would be taken for that to the next command.
            self.close()
            raise

    def _receive(self, events: socket.socket) -> None:
        with suppress(OSError):
            self._on_event(events.recv(_LONGEST_BYTES).decode(errors="replace"))


def _connect(path: Path) -> socket.socket:
    end = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    try:
        end.setblocking(False)
        # Linux picks an abstract name, so no file is left behind.
        end.bind("")
        end.connect(str(path))
    except OSError:
        end.close()
        raise
    return end


async def _exchange(end: socket.socket, command: str) -> str:
    loop = asyncio.get_running_loop()
    await loop.sock_sendall(end, command.encode())
    return (await loop.sock_recv(end, _LONGEST_BYTES)).decode(errors="replace").strip()


def _device_error(error: OSError) -> DeviceError:
    if isinstance(error, TimeoutError):
        return SilentError("its socket gives no answer")
    advice = ". Join the group of its ctrl_interface_group" if isinstance(error, PermissionError) else ""
    return DeviceError(f"cannot use its socket: {error.strerror or error}{advice}")
