"""Close a connection that stalls outside a request, which uvicorn would keep for ever.

That is one that sends nothing, half a request's head, or half a body that has been refused already. A
handler that reads a body times that itself, and answers 408.
"""

import asyncio
from typing import Any

from uvicorn.protocols.http.auto import AutoHTTPProtocol


def closing_when_stalled(timeout_s: float) -> type[asyncio.Protocol]:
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
