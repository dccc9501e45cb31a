"""The event streams of one OpenWrt device, which must be opened sparingly.

uhttpd never frees the connection of a subscription, and answers nobody once all 100 are taken. And after a
stream's first event, a pause of `network_timeout` ends it without closing its socket. So a stream is opened
once and kept alive. It is renewed only when it is lost and needed, after ever longer pauses, and never
beyond a budget that leaves most of the connections to others.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import httpx
import msgspec

from asra.steering.wifi.devices.device import Clock, DeviceError
from asra.steering.wifi.devices.ubus import Ubus, device_error

_BUDGET = 30
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 5.0, 3600.0
_ANSWER_WITHIN_S = 3.0
_SETTLED_S = 600.0
_KEEP_ALIVE_AT = 0.6
_LONGEST_LINE_BYTES = 65_536
_DENIED = -13


@dataclass
class _Stream:
    tries: int = 0
    next_try_s: float = float("-inf")
    generation: int = 0
    reader: asyncio.Task[None] | None = None
    last_event_s: float | None = None
    unanswered_since_s: float | None = None


class Subscriptions:
    def __init__(
        self, ubus: Ubus, timeout_s: float, clock: Clock, on_event: Callable[[str, Any], None]
    ) -> None:
        self._ubus, self._timeout_s, self._clock, self._on_event = ubus, timeout_s, clock, on_event
        self._streams: dict[str, _Stream] = {}
        self._spent = 0

    async def listen(self, name: str, *, urgent: bool) -> int | None:
        stream, now_s = self._streams.setdefault(name, _Stream()), self._clock.now_s()
        if stream.reader and not stream.reader.done() and not self._has_died(stream):
            return stream.generation
        if (stream.generation and not urgent) or now_s < stream.next_try_s:
            return None
        if self._spent >= _BUDGET:
            raise DeviceError(
                f"no more reports: {_BUDGET} subscriptions have used up their connections of its web server. "
                "Raise its network_timeout and restart uhttpd"
            )
        stream.next_try_s = now_s + min(_FIRST_PAUSE_S * 2.0 ** min(stream.tries, 16), _LONGEST_PAUSE_S)
        stream.tries += 1
        response = await self._subscribe(name)
        if stream.reader:
            stream.reader.cancel()
        stream.last_event_s = stream.unanswered_since_s = None
        stream.reader = asyncio.create_task(self._read(stream, response))
        stream.generation += 1
        return stream.generation

    def expect_event(self, name: str) -> None:
        if (stream := self._streams.get(name)) and stream.unanswered_since_s is None:
            stream.unanswered_since_s = self._clock.now_s()

    def needs_event(self, name: str) -> bool:
        stream = self._streams.get(name)
        if stream is None or stream.last_event_s is None or stream.reader is None or stream.reader.done():
            return False
        return _KEEP_ALIVE_AT <= (self._clock.now_s() - stream.last_event_s) / self._timeout_s < 1

    def _has_died(self, stream: _Stream) -> bool:
        """Silence alone is no proof: the device's timeout may be longer than we were told."""
        if stream.last_event_s is None or stream.unanswered_since_s is None:
            return False
        now_s = self._clock.now_s()
        is_overdue = now_s - stream.unanswered_since_s >= _ANSWER_WITHIN_S
        return is_overdue and now_s - stream.last_event_s >= self._timeout_s

    async def _subscribe(self, name: str) -> httpx.Response:
        http, url = self._ubus.http, f"{self._ubus.url}/subscribe/{quote(name, safe='')}"
        for is_retry in (False, True):
            if is_retry:
                await self._ubus.log_in()
            # Counted before the answer, since a subscription that we give up on is still made.
            self._spent += 1
            request = http.build_request(
                "GET", url, headers={"authorization": f"Bearer {self._ubus.session}"}
            )
            try:
                response = await http.send(request, stream=True)
                if response.headers.get("content-type", "").startswith("text/event-stream"):
                    return response
                try:
                    refusal = await anext(response.aiter_raw(), b"")
                finally:
                    await response.aclose()
            except (httpx.HTTPError, OSError) as error:
                self._spent -= isinstance(error, httpx.ConnectError)
                raise device_error(error) from None
            self._spent -= 1
            if str(_DENIED).encode() not in refusal:
                raise DeviceError(f"it gives no events of {name}, so no beacon reports")
        raise DeviceError("its ACL denies :subscribe: install deploy/openwrt/asra.json")

    async def _read(self, stream: _Stream, response: httpx.Response) -> None:
        kind, rest, opened_s = "", b"", self._clock.now_s()
        try:
            async for chunk in response.aiter_raw():
                *lines, rest = (rest[-_LONGEST_LINE_BYTES:] + chunk).split(b"\n")
                for line in lines:
                    field, _, value = line.decode(errors="replace").partition(":")
                    if field == "event":
                        kind = value.strip()
                    elif field == "data":
                        stream.last_event_s, stream.unanswered_since_s = self._clock.now_s(), None
                        with suppress(msgspec.DecodeError, RecursionError):
                            self._on_event(kind, msgspec.json.decode(value))
        except httpx.RemoteProtocolError:
            # uhttpd cuts a stream short only by exiting, which frees all its connections. A stream that is
            # cut at once may have another cause, such as a proxy.
            if self._clock.now_s() - opened_s > _SETTLED_S:
                self._spent = stream.tries = 0
        except (httpx.HTTPError, OSError):
            pass
        finally:
            await response.aclose()
