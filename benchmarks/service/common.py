"""What the service's benchmarks share."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import httpx

from asra.simulation.city import generate_city
from asra.snapshot import write_snapshot
from tests.services.deployments import Embedded
from tests.services.processes import Service

# The service's own defaults, in place of those that suit tests.
DEFAULTS = {"workers": 2, "log_level": "info"}


class Figure(NamedTuple):
    """`met` is None for a figure that has no target."""

    met: bool | None
    text: str


@contextmanager
def warm_service(folder: Path, **settings: object) -> Iterator[Service]:
    with closing(Embedded(folder, **DEFAULTS | settings)) as deployment:
        deployment.api.await_event("A solver is ready", deployment.api.settings["workers"])
        yield deployment.ready().api


def city(ues: int, seed: int = 0, **settings: Any) -> bytes:
    return write_snapshot(
        generate_city(ues, seed=seed, beta=1).with_settings({"network": "city", **settings})
    )


def post(http: httpx.Client, body: bytes, wait_s: float = 300) -> httpx.Response:
    return http.post(f"/v1/jobs?wait={wait_s}", content=body, headers={"Content-Type": "application/json"})


def solve_seconds(answer: httpx.Response) -> float:
    job = answer.raise_for_status().json()
    assert job["state"] == "succeeded", job
    return float(job["result"]["solve_seconds"])


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    value = work(*arguments)
    return time.perf_counter() - started, value
