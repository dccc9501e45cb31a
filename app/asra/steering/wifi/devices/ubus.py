"""ubus over HTTP: JSON-RPC as uhttpd serves it, with a login that is renewed when it expires."""

import asyncio
import os
import socket
import ssl
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from typing import Any

import httpx
import msgspec

from asra.steering.wifi.devices.address import Address
from asra.steering.wifi.devices.device import Clock, DeviceError, SilentError

_NO_SESSION = "0" * 32
_WRONG_PASSWORD, _NO_OBJECT, _DENIED = 6, -32000, -32002
_LONGEST_ANSWER_BYTES = 4_000_000
# Under uhttpd's 20 s, so that it never closes a connection as we use it.
_KEEP_ALIVE_S = 15
_DENIED_PAUSE_S = 60
_NO_UBUS = "Install uhttpd-mod-ubus on it, and restart uhttpd"


class CallError(DeviceError):
    """The device is there, and says no. `code` is ubus's status, or JSON-RPC's negative error."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message)
        self.code = code


class GoneError(CallError):
    """No such object, as while a radio restarts."""


class Ubus:
    """Calls go one at a time, over one connection: an access point's web server has few."""

    def __init__(
        self,
        address: Address,
        user: str,
        password: str,
        timeout_s: float,
        clock: Clock,
        on_expiry: Callable[[], None],
    ) -> None:
        self.url, self.session = address.url, _NO_SESSION
        # A device that reboots does not close its streams. TCP's own probes find that out.
        probes = [(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)]
        if hasattr(socket, "TCP_KEEPIDLE"):
            probes.append((socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 30))
        limits = httpx.Limits(max_connections=None, keepalive_expiry=_KEEP_ALIVE_S)
        transport = httpx.AsyncHTTPTransport(verify=address.tls, limits=limits, socket_options=probes)
        # No proxy of the environment gets to see the password.
        self.http = httpx.AsyncClient(
            transport=transport, timeout=None, trust_env=False, headers={"accept-encoding": "identity"}
        )
        self._credentials = {"username": user, "password": password}
        self._timeout_s, self._clock, self._on_expiry = timeout_s, clock, on_expiry
        self._turn = asyncio.Lock()
        self._denied_until_s: dict[tuple[str, str], float] = {}

    async def methods(self, *patterns: str) -> dict[str, set[str]]:
        async with self._turn_within(self._timeout_s):
            listed = await self._post("list", list(patterns))
        if not (isinstance(listed, dict) and all(isinstance(methods, dict) for methods in listed.values())):
            raise DeviceError("its list of objects makes no sense")
        return {name: set(methods) for name, methods in listed.items()}

    async def call(
        self,
        name: str,
        method: str,
        arguments: Mapping[str, Any] | None = None,
        timeout_s: float | None = None,
    ) -> dict[str, Any]:
        """An expired login and a call that the ACL denies look alike, so it logs in again, once."""
        denied = CallError(f"its ACL denies {method}: install deploy/openwrt/asra.json", _DENIED)
        async with self._turn_within(timeout_s or self._timeout_s):
            if self._clock.now_s() < self._denied_until_s.get((name, method), float("-inf")):
                raise denied
            was_in = self.session != _NO_SESSION
            for fresh in (False, True) if was_in else (True,):
                if fresh:
                    await self.log_in()
                try:
                    answer = await self._call(self.session, name, method, arguments or {})
                except CallError as error:
                    if error.code != _DENIED:
                        raise
                else:
                    if fresh and was_in:
                        self._on_expiry()
                    return answer
            self._denied_until_s[name, method] = self._clock.now_s() + _DENIED_PAUSE_S
            raise denied

    async def log_in(self) -> None:
        self.session = _NO_SESSION
        try:
            answer = await self._call(_NO_SESSION, "session", "login", self._credentials)
        except CallError as error:
            if error.code != _WRONG_PASSWORD:
                raise DeviceError(f"it takes no login (code {error.code}). Is rpcd running?") from None
            advice = "Check --user, ASRA_STEER_PASSWORD and the login in its /etc/config/rpcd"
            raise DeviceError(f"it refuses the login of {self._credentials['username']}. {advice}") from None
        session = answer.get("ubus_rpc_session")
        if not (isinstance(session, str) and session.isascii() and session.isalnum()):
            raise DeviceError("its answer to the login makes no sense")
        self.session = session

    @asynccontextmanager
    async def _turn_within(self, timeout_s: float) -> AsyncIterator[None]:
        """The wait for the turn counts, or a call behind one that hangs would take twice as long to fail."""
        try:
            async with asyncio.timeout(timeout_s), self._turn:
                yield
        except TimeoutError:
            raise SilentError(f"no answer within {timeout_s:g} s") from None

    async def _call(
        self, session: str, name: str, method: str, arguments: Mapping[str, Any]
    ) -> dict[str, Any]:
        match await self._post("call", [session, name, method, arguments]):
            case [0, dict(answer)]:
                return answer
            case [0]:
                return {}
            case [int(status), *_] if status:
                raise CallError(f"{method} of {name} fails with status {status}", status)
        raise DeviceError(f"its answer to {method} makes no sense")

    async def _post(self, method: str, parameters: list[Any]) -> Any:
        """Nothing that the device sends goes into a message, since it could repeat the password."""
        request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": parameters}
        body = bytearray()
        try:
            async with self.http.stream("POST", self.url, json=request) as response:
                _check_status(response)
                async for chunk in response.aiter_raw():
                    body += chunk
                    if len(body) > _LONGEST_ANSWER_BYTES:
                        raise DeviceError("its answer has no end")
            # An SSID is any bytes.
            answer = msgspec.json.decode(body.decode(errors="replace"))
        except (httpx.HTTPError, OSError) as error:
            raise device_error(error) from None
        except (msgspec.DecodeError, RecursionError):
            raise DeviceError(f"its answer is not JSON. {_NO_UBUS}") from None
        match answer:
            case {"result": result}:
                return result
            case {"error": {"code": int(code)}}:
                raise (GoneError if code == _NO_OBJECT else CallError)(f"it answers with error {code}", code)
        raise DeviceError("its answer is not JSON-RPC")


def device_error(error: Exception) -> DeviceError:
    if not isinstance(error, httpx.ConnectError | OSError):
        return DeviceError("the connection broke")
    # httpx and anyio wrap the cause in errors that say only that connecting failed.
    cause: BaseException = error
    while not getattr(cause, "errno", None) and (inner := cause.__cause__ or cause.__context__):
        cause = inner
    if isinstance(cause, ssl.SSLError) and (why := getattr(cause, "verify_message", None)):
        advice = "Pin it with #sha256= after its address, or give --ca-file"
        return SilentError(f"its certificate is not trusted ({why.rstrip('.')}). {advice}")
    # asyncio words each of these as "Connect call failed". TLS and name look-ups have numbers of their own.
    is_plain = isinstance(cause, OSError) and not isinstance(cause, ssl.SSLError | socket.gaierror)
    number = getattr(cause, "errno", None) if is_plain else None
    return SilentError(f"cannot connect: {os.strerror(number) if number else error}")


def _check_status(response: httpx.Response) -> None:
    if response.is_redirect:
        raise DeviceError("it redirects, as uhttpd does to HTTPS. Give its https:// address")
    if not response.is_success:
        advice = f". {_NO_UBUS}" if response.is_client_error else ""
        raise DeviceError(f"it answers HTTP {response.status_code}{advice}")
