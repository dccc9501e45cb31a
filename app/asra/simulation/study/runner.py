"""Runs every trial, on all cores. The seed decides all but the times."""

import multiprocessing
import signal
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, as_completed
from typing import Any

import psutil

from asra.simulation.study.results import Races, Results, Schemes
from asra.simulation.study.scenario import UE_COUNTS, Topology
from asra.simulation.study.trials import plan_schemes, race

_WARM_UP = Topology(seed=0, number=0, ue_count=8)


def run_study(
    topologies: int, *, seed: int, beta_mbps: float, on_progress: Callable[[int, int], None]
) -> Results:
    """`beta_mbps` is that of the races. `on_progress` gets the number of trials done, and of all."""
    grid = [[Topology(seed, number, ues) for ues in UE_COUNTS] for number in range(topologies)]
    workers = min(psutil.cpu_count() or 1, topologies)
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, initializer=_prepare_worker, initargs=(beta_mbps,))
    try:
        races = [[pool.submit(race, topology, beta_mbps) for topology in row] for row in grid]
        schemes = [pool.submit(plan_schemes, row[-1]) for row in grid]
        trials: list[Future[Any]] = [*(trial for row in races for trial in row), *schemes]
        on_progress(0, len(trials))
        for done, trial in enumerate(as_completed(trials), 1):
            trial.result()
            on_progress(done, len(trials))
    finally:
        pool.shutdown(cancel_futures=True)
    return Results(
        Races([[trial.result() for trial in row] for row in races]),
        Schemes([trial.result() for trial in schemes]),
    )


def _prepare_worker(beta_mbps: float) -> None:
    """Ctrl-C is the parent's to handle. One untimed race loads every library that the timed ones need."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    race(_WARM_UP, beta_mbps)
