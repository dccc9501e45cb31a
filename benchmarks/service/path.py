"""What the way to the solver and back costs, against a yardstick taken in the same run."""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.service.common import Figure, city, post, solve_seconds, timed, warm_service


def small_job(folder: Path) -> Iterator[Figure]:
    """Medians over 300 rounds, on one kept-alive connection."""
    bodies = [city(20, seed) for seed in range(10)]
    rounds = []
    with warm_service(folder) as service:
        for body in bodies * 33:
            health_s, _ = timed(service.http.get, "/healthz")
            job_s, answer = timed(post, service.http, body)
            rounds.append((health_s, solve_seconds(answer), job_s - solve_seconds(answer)))
    health_s, solve_s, rest_s = (median(column) for column in zip(*rounds[30:], strict=True))
    yield Figure(
        rest_s <= 10 * health_s,
        f"20 UEs: POST ?wait= takes the solve ({1e3 * solve_s:.2f} ms) and {1e3 * rest_s:.2f} ms, which is "
        f"{rest_s / health_s:.1f} times GET /healthz ({1e3 * health_s:.2f} ms); at most 10",
    )


def large_job(folder: Path) -> Iterator[Figure]:
    """Medians over three cities, from the start of the upload to the unpacked scheme."""
    rounds = []
    with warm_service(folder) as service:
        for seed in range(3):
            body = city(100_000, seed)
            loads_s = min(timed(json.loads, body)[0] for _ in range(3))
            job_s, answer = timed(post, service.http, body)
            download_s, scheme = timed(service.http.get, answer.json()["links"]["scheme"])
            scheme.raise_for_status()
            rounds.append((loads_s, job_s + download_s - solve_seconds(answer)))
    loads_s, rest_s = (median(column) for column in zip(*rounds, strict=True))
    yield Figure(
        rest_s <= 10 * loads_s,
        f"100,000 UEs ({len(body) / 2**20:.0f} MB): all but the solve takes {rest_s:.2f} s, which is "
        f"{rest_s / loads_s:.1f} times json.loads ({loads_s:.2f} s); at most 10",
    )
