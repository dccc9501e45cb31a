"""Give each request an id, a log line and its place in the metrics, whatever becomes of it."""

import logging
import re
import secrets
import time

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from asra.api.problems import problem
from asra.jobs.processes.protocol import TaskBugError
from asra.logs import describe_failure, log, request_id
from asra.metrics import SECONDS

_PLAIN_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_PROBES = ("/healthz", "/readyz", "/metrics")


class Observer:
    """ASGI middleware. It records a route's template, never the path, which may hold a UE's id."""

    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self._app = app
        labels = ("method", "route")
        self._requests = Counter("asra_http_requests", "Requests.", (*labels, "status"), registry=registry)
        self._durations = Histogram(
            "asra_http_request_duration_seconds",
            "Time to answer.",
            labels,
            buckets=SECONDS,
            registry=registry,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.perf_counter()
        offered = dict(scope["headers"]).get(b"x-request-id", b"").decode("latin-1")
        this_id = offered if _PLAIN_ID.fullmatch(offered) else secrets.token_hex(8)
        request_id.set(this_id)
        status = 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                ours = [(b"x-request-id", this_id.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message["headers"], *ours]
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        except Exception as error:
            fields = error.log_fields if isinstance(error, TaskBugError) else describe_failure(error)
            log("A request met a bug", logging.ERROR, **fields)
            if not status:
                answer = problem("internal", "The service met a bug. Its log has the place.")
                await answer(scope, receive, send_marked)
        finally:
            self._record(scope, status, time.perf_counter() - started)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path_format", "other")
        self._requests.labels(method, route, status).inc()
        self._durations.labels(method, route).observe(seconds)
        state = scope.get("state", {})
        # What is in the path is the caller's text until it has found a job or a network.
        found = scope.get("path_params", {}) if status < 400 else {}
        level = logging.DEBUG if route in _PROBES else logging.INFO
        log(
            "Request",
            level,
            method=method,
            route=route,
            status=status,
            seconds=round(seconds, 4),
            job_id=state.get("job_id") or found.get("id"),
            network=found.get("network"),
            key_name=state["caller"].name if "caller" in state else None,
        )
