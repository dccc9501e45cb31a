"""The two clients. They differ only in how they do a flow's I/O."""

import asyncio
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
        self._http: Http = http or self._http_class()
        try:
            self._http.base_url = httpx.URL(url)
        except httpx.InvalidURL as error:
            raise ValueError(f"the service's URL is not valid: {error}") from None
        if key:
            self._http.headers["authorization"] = f"Bearer {key}"
        self._exchange = Exchange(self._http, timeout_s, retries)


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

    plan = _blocking(calls.plan)
    submit = _blocking(calls.submit)
    job = _blocking(calls.job)
    wait = _blocking(calls.wait)
    cancel = _blocking(calls.cancel)
    scheme = _blocking(calls.scheme)
    newest_scheme = _blocking(calls.newest_scheme)
    export = _blocking(calls.export)
    evaluate = _blocking(calls.evaluate)
    explain = _blocking(calls.explain)
    report_outcomes = _blocking(calls.report_outcomes)

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class AsyncClient(_Connection[httpx.AsyncClient]):
    """`Client` for asyncio: the same calls, awaited. Use it in an `async with` block, or close it."""

    _http_class = httpx.AsyncClient

    plan = _awaitable(calls.plan)
    submit = _awaitable(calls.submit)
    job = _awaitable(calls.job)
    wait = _awaitable(calls.wait)
    cancel = _awaitable(calls.cancel)
    scheme = _awaitable(calls.scheme)
    newest_scheme = _awaitable(calls.newest_scheme)
    export = _awaitable(calls.export)
    evaluate = _awaitable(calls.evaluate)
    explain = _awaitable(calls.explain)
    report_outcomes = _awaitable(calls.report_outcomes)

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()
