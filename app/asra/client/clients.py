"""The two clients. They differ only in how they do a flow's I/O."""

import asyncio
import ipaddress
import time
from collections.abc import Callable, Coroutine
from functools import wraps
from typing import Any, Concatenate, Generic, ParamSpec, Self, TypeVar

import httpx

from asra.client import calls
from asra.client.exchange import Answer, Exchange, Flow

P = ParamSpec("P")
T = TypeVar("T")
Http = TypeVar("Http", httpx.Client, httpx.AsyncClient)


class _Connection(Generic[Http]):
    _http_class: type[Http]
    _transport_class: Any

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout_s: float = 60,
        retries: int = 5,
        http: Http | None = None,
    ) -> None:
        """`timeout_s` is for each request. A lost connection, a full queue or a gateway's error is tried
        again up to `retries` times. Pass an httpx client as `http` for your own TLS or proxy settings:
        this client then owns it.
        """
        if not url.lower().startswith(("http://", "https://")):
            raise ValueError("the service's URL must start with http:// or https://")
        key = (api_key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise ValueError("an API key is printable ASCII")
        try:
            base_url = httpx.URL(url)
        except httpx.InvalidURL as error:
            raise ValueError(f"the service's URL is not valid: {error}") from None
        # A proxy cannot reach our loopback. Given a transport, httpx takes none from the environment.
        self._http: Http = http or self._http_class(
            transport=self._transport_class() if _is_this_machine(base_url.host) else None
        )
        self._http.base_url = base_url
        if key:
            self._http.headers["authorization"] = f"Bearer {key}"
        self._exchange = Exchange(self._http, timeout_s, retries)


def _is_this_machine(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


def _blocking(call: Callable[Concatenate[Exchange, P], Flow[T]]) -> Callable[Concatenate["Client", P], T]:
    @wraps(call)
    def method(client: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        flow = call(client._exchange, *args, **kwargs)
        answer: Answer = None
        while True:
            try:
                step = flow.send(answer)
            except StopIteration as end:
                result: T = end.value
                return result
            if not isinstance(step, httpx.Request):
                time.sleep(step)
                continue
            try:
                answer = client._http.send(step)
            except httpx.RequestError as error:
                answer = error

    return method


def _awaitable(
    call: Callable[Concatenate[Exchange, P], Flow[T]],
) -> Callable[Concatenate["AsyncClient", P], Coroutine[Any, Any, T]]:
    @wraps(call)
    async def method(client: "AsyncClient", /, *args: P.args, **kwargs: P.kwargs) -> T:
        flow = call(client._exchange, *args, **kwargs)
        answer: Answer = None
        while True:
            try:
                step = flow.send(answer)
            except StopIteration as end:
                result: T = end.value
                return result
            if not isinstance(step, httpx.Request):
                await asyncio.sleep(step)
                continue
            try:
                answer = await client._http.send(step)
            except httpx.RequestError as error:
                answer = error

    return method


class Client(_Connection[httpx.Client]):
    """Calls the planning service. Use it in a `with` block, or close it. Threads may share one."""

    _http_class = httpx.Client
    _transport_class = httpx.HTTPTransport

    plan = _blocking(calls.plan)
    submit = _blocking(calls.submit)
    upload = _blocking(calls.upload)
    job = _blocking(calls.job)
    wait = _blocking(calls.wait)
    cancel = _blocking(calls.cancel)
    scheme = _blocking(calls.scheme)
    newest_scheme = _blocking(calls.newest_scheme)
    export = _blocking(calls.export)
    evaluate = _blocking(calls.evaluate)
    submit_offsets = _blocking(calls.submit_offsets)
    upload_offsets = _blocking(calls.upload_offsets)
    offsets = _blocking(calls.offsets)
    export_offsets = _blocking(calls.export_offsets)
    explain = _blocking(calls.explain)
    report_outcomes = _blocking(calls.report_outcomes)
    compare = _blocking(calls.compare)
    networks = _blocking(calls.networks)
    history = _blocking(calls.history)
    outcome_memory = _blocking(calls.outcome_memory)
    forget_outcomes = _blocking(calls.forget_outcomes)

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncClient(_Connection[httpx.AsyncClient]):
    """`Client` for asyncio: the same calls, awaited. Use it in an `async with` block, or close it."""

    _http_class = httpx.AsyncClient
    _transport_class = httpx.AsyncHTTPTransport

    plan = _awaitable(calls.plan)
    submit = _awaitable(calls.submit)
    upload = _awaitable(calls.upload)
    job = _awaitable(calls.job)
    wait = _awaitable(calls.wait)
    cancel = _awaitable(calls.cancel)
    scheme = _awaitable(calls.scheme)
    newest_scheme = _awaitable(calls.newest_scheme)
    export = _awaitable(calls.export)
    evaluate = _awaitable(calls.evaluate)
    submit_offsets = _awaitable(calls.submit_offsets)
    upload_offsets = _awaitable(calls.upload_offsets)
    offsets = _awaitable(calls.offsets)
    export_offsets = _awaitable(calls.export_offsets)
    explain = _awaitable(calls.explain)
    report_outcomes = _awaitable(calls.report_outcomes)
    compare = _awaitable(calls.compare)
    networks = _awaitable(calls.networks)
    history = _awaitable(calls.history)
    outcome_memory = _awaitable(calls.outcome_memory)
    forget_outcomes = _awaitable(calls.forget_outcomes)

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()
