"""The service under load."""

import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import httpx
import psutil

from benchmarks.service.common import Figure, city, post, solve_seconds, timed, warm_service
from tests.services.back_ends import CLUSTER_NEEDS, Postgres, has_cluster
from tests.services.deployments import Cluster
from tests.services.processes import Program, Service


def health_under_a_large_job(folder: Path) -> Iterator[Figure]:
    body, answers_s = city(100_000), []
    with warm_service(folder) as service, _client(service) as prober, ThreadPoolExecutor(1) as thread:
        job = thread.submit(post, service.http, body)
        while not job.done():
            seconds, answer = timed(prober.get, "/healthz")
            answer.raise_for_status()
            answers_s.append(seconds)
            time.sleep(0.01)
        solve_seconds(job.result())
    yield Figure(
        max(answers_s) <= 0.25,
        f"the slowest of {len(answers_s)} /healthz while 100,000 UEs are uploaded, parsed and solved: "
        f"{1e3 * max(answers_s):.0f} ms; at most 250",
    )


def many_clients(folder: Path) -> Iterator[Figure]:
    """The queue is made shorter than the crowd, so that it does fill."""
    body = city(200)

    def work(_: int) -> list[int | str]:
        outcomes: list[int | str] = []
        with _client(service) as http:
            for _ in range(20):
                try:
                    outcomes.append((answer := post(http, body)).status_code)
                    if answer.is_success:
                        outcomes.append(http.get(answer.json()["links"]["scheme"]).status_code)
                except httpx.TransportError as error:
                    outcomes.append(type(error).__name__)
        return outcomes

    with warm_service(folder, max_queued_jobs=25) as service, ThreadPoolExecutor(50) as threads:
        counts = Counter(outcome for outcomes in threads.map(work, range(50)) for outcome in outcomes)
    yield Figure(
        200 in counts and set(counts) <= {200, 429},
        f"50 clients, 20 jobs each, 25 places in the queue: answers {dict(counts)}; no error but 429",
    )


def memory_over_many_jobs(folder: Path) -> Iterator[Figure]:
    bodies = [city(ues, seed) for ues in (20, 200) for seed in range(5)]

    def resident_mb_after(jobs: int) -> float:
        for number in range(jobs):
            answer = post(service.http, bodies[number % len(bodies)])
            service.http.get(answer.json()["links"]["scheme"]).raise_for_status()
        processes = [psutil.Process(service.process.pid), *service.children()]
        return float(sum(process.memory_info().rss for process in processes) / 2**20)

    with warm_service(folder) as service:
        first, middle, last = resident_mb_after(300), resident_mb_after(1000), resident_mb_after(1000)
    yield Figure(
        last <= 1.05 * first,
        f"the service and its children hold {first:.0f} MB once warm, {middle:.0f} MB 1,000 jobs later and "
        f"{last:.0f} MB after 2,000; at most 5 % more",
    )


def two_workers(folder: Path) -> Iterator[Figure]:
    """The jobs end by proving their gap: jobs that end at a time limit would scale on any machine.

    They use `asrao`, since `auto` solves a city in about the time that it takes to read and store it.
    """
    solver = {"algorithm": "asrao", "gap": 0, "time_limit_s": 600}
    bodies = [city(100, seed, solver=solver) for seed in range(4)] * 10

    def batch(service: Service, bodies: list[bytes]) -> tuple[float, float]:
        """Its time, and the solver's part of that."""
        started = time.perf_counter()
        jobs = [post(service.http, body, wait_s=0).json() for body in bodies]
        solving_s = sum(service.ended(job)["result"]["solve_seconds"] for job in jobs)
        return time.perf_counter() - started, solving_s

    def warm_batch(service: Service, workers: list[Program]) -> tuple[float, float]:
        # Once all its solvers have had long jobs, a worker loads one more for small jobs.
        batch(service, bodies[:8])
        for worker in workers:
            worker.await_event("A solver is ready", worker.settings["workers"] + 1)
        return batch(service, bodies)

    def embedded(workers: int) -> tuple[float, float]:
        with warm_service(folder / f"embedded-{workers}", workers=workers) as service:
            return warm_batch(service, [service])

    def cluster(workers: int) -> tuple[float, float]:
        sizes = {"replica_count": 1, "worker_count": workers}
        with (
            closing(Postgres()) as postgres,
            closing(Cluster(folder / f"cluster-{workers}", postgres, **sizes)) as running,
        ):
            return warm_batch(running.ready().api, running.workers)

    if not has_cluster():
        print(f"workers  skipped on a cluster, which needs {CLUSTER_NEEDS}")
    for back_end in (embedded, cluster) if has_cluster() else (embedded,):
        (one_s, solving_s), (two_s, _) = back_end(1), back_end(2)
        yield Figure(
            one_s >= 1.6 * two_s,
            f"{back_end.__name__}: {len(bodies)} jobs take {one_s:.1f} s on one worker "
            f"({solving_s / one_s:.0%} solving) and {two_s:.1f} s on two: "
            f"{one_s / two_s:.2f} times as fast; at least 1.6",
        )


def _client(service: Service) -> httpx.Client:
    return httpx.Client(base_url=service.url, timeout=310, trust_env=False)
