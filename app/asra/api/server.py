"""Serve the API until told to stop, then drain."""

import asyncio
import gc
import math
import socket
from types import FrameType
from typing import Any

import uvicorn
from uvicorn.protocols.http.auto import AutoHTTPProtocol

from asra.api.app import create_app
from asra.api.auth import Access
from asra.jobs.service import Service
from asra.logs import log
from asra.settings import Settings, StartupError

_LAST_REQUESTS_S = 3


class Server(uvicorn.Server):
    """Making one takes its port and opens the store, or raises StartupError."""

    def __init__(self, settings: Settings) -> None:
        settings.check_exposure()
        access = Access(settings)
        self._listener = _listen(settings.host, settings.port, settings.stall_timeout_s)
        try:
            self._service = Service(settings)
        except StartupError:
            self._listener.close()
            raise
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        self.url = f"http://{host}:{self._listener.getsockname()[1]}"
        config = uvicorn.Config(
            create_app(self._service, access),
            http=_closing_when_stalled(settings.stall_timeout_s),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            # Longer than clients and load balancers keep theirs, so that we never close one in use.
            timeout_keep_alive=75,
            timeout_graceful_shutdown=_LAST_REQUESTS_S,
        )
        super().__init__(config)

    def serve_until_stopped(self) -> None:
        # A full collection would stall every request while it walked the libraries' objects.
        gc.freeze()
        self._service.start()
        log("Listening", url=self.url)
        try:
            self.run([self._listener])
        finally:
            self._service.close()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Drain first, so that clients can still poll and fetch what ends meanwhile.
        await asyncio.to_thread(self._service.drain)
        await super().shutdown(sockets)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """The first signal drains, and a second cuts the drain short. Either way the exit is clean."""
        if self.should_exit:
            self._service.abandon()
        self.should_exit = True


def _listen(host: str, port: int, stall_timeout_s: float) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise StartupError(f"Cannot listen on {host}, port {port}: {error.strerror}") from None
    # Connections inherit this. Without it, each answer waits 40 ms between its head and its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        # The kernel ends a connection whose client takes no byte of an answer, which frees that answer.
        timeout_ms = math.ceil(min(1000 * stall_timeout_s, 2**31 - 1))
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, timeout_ms)
    return listener


def _closing_when_stalled(timeout_s: float) -> type[asyncio.Protocol]:
    """uvicorn would keep a connection for ever that sends nothing, half a head, or half a refused body.

    A handler that reads a body times that itself, and answers 408.
    """

    class Protocol(AutoHTTPProtocol):  # type: ignore[valid-type, misc]
        _stall: asyncio.TimerHandle | None = None

        def connection_made(self, transport: Any) -> None:
            super().connection_made(transport)
            self._expect_more()

        def data_received(self, data: bytes) -> None:
            super().data_received(data)
            self._expect_more()

        def connection_lost(self, exc: Exception | None) -> None:
            if self._stall:
                self._stall.cancel()
            super().connection_lost(exc)

        def _expect_more(self) -> None:
            if self._stall:
                self._stall.cancel()
            if self.cycle is None or self.cycle.response_complete:
                self._stall = self.loop.call_later(timeout_s, self.transport.close)

    return Protocol
