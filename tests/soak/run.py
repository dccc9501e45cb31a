"""One fault run on one back end."""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass

from tests.services.back_ends import Postgres
from tests.services.deployments import Cluster, Embedded
from tests.services.processes import eventually
from tests.services.receiver import Receiver
from tests.soak.audit import audit
from tests.soak.clients import Clients, make_snapshot
from tests.soak.kills import KILLS

_CLIENTS = 6


@dataclass(frozen=True)
class Report:
    jobs: int
    kills: Counter
    restarted_jobs: int
    faults: list[str]


def soak(back_end, folder, *, jobs, kills, seed, solvers=2):
    with ExitStack() as stack:
        webhooks = stack.enter_context(closing(Receiver()))
        # A job may be unlucky more often than a real one would be, and must still not fail.
        settings = {"lease_s": 3, "max_attempts": 10, **webhooks.settings}
        if back_end == "embedded":
            deployment = Embedded(folder, workers=solvers, **settings)
        else:
            postgres = stack.enter_context(closing(Postgres()))
            deployment = Cluster(folder, postgres, replica_count=solvers, worker_count=solvers, **settings)
        stack.enter_context(closing(deployment)).ready()
        threads = stack.enter_context(ThreadPoolExecutor(_CLIENTS))
        clients = stack.enter_context(
            closing(Clients([each.url for each in deployment.replicas], webhooks.url()))
        )

        plans = [threads.submit(clients.plan, number, make_snapshot(seed, number)) for number in range(jobs)]
        choice, done = random.Random(seed), Counter()
        for jobs_before, kill in _schedule(KILLS[back_end], jobs, kills, choice):
            eventually(lambda least=jobs_before: sum(plan.done() for plan in plans) >= least, "jobs to end")
            time.sleep(choice.uniform(0, 0.1))
            kill(deployment, choice)
            done[kill.__name__.removeprefix("kill_").replace("_", " ")] += 1
        for plan in plans:
            plan.result()

        faults = list(audit(deployment.ready(), clients, webhooks, folder))
        faults += [
            f"{program.log_file} has an error: {line}"
            for program in deployment.programs
            for line in program.log_file.read_text().splitlines()
            if "met a bug" in line or "background task failed" in line
        ]
        return Report(jobs, done, sum(seen.job["attempts"] > 1 for seen in clients.seen), faults)


def _schedule(kinds, jobs, kills, choice):
    """Pairs of a number of ended jobs and the kill that follows them. Every kind gets its turn."""
    order = [kinds[turn % len(kinds)] for turn in range(kills)]
    choice.shuffle(order)
    return zip(sorted(choice.sample(range(jobs - _CLIENTS), kills)), order, strict=True)
