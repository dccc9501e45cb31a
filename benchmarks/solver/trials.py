"""Time one method on one network, in a process of its own: OR-Tools and cvxpy can clash in one."""

import inspect
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import utmax
from benchmarks.solver import worker
from benchmarks.solver.answer import Answer

PEERS = {
    "SCIP on the MINLP": "minlp:solve_by_minlp",
    "SCIP on the MILP": "milp:solve_by_milp",
    "cvxpy and rounding": "convex:solve_by_relaxation",
    "min-cost flow": "flow:solve_by_flow",
}
_OWN_PROCESS_UES = 500_000  # so that the peak memory is that of one solve


class Case(NamedTuple):
    network: Callable[[int, float, int], utmax.Problem]
    ues: int
    beta: float


@dataclass(frozen=True)
class Trials:
    """Each method gives an answer for each seed. Answers are kept, so that tables can share them."""

    seeds: range
    against: Path | None = None
    most_ues: int | None = None

    def ours(self, case: Case, checkout: Path | None = None, **options: Any) -> list[Answer]:
        settings = tuple(sorted(options.items()))
        return [_time_product(self._capped(case), seed, settings, checkout) for seed in self.seeds]

    def peer(self, name: str, case: Case) -> list[Answer]:
        return [_time_peer(name, self._capped(case), seed) for seed in self.seeds]

    def ues(self, case: Case) -> str:
        return f"{self._capped(case).ues:,}"

    def _capped(self, case: Case) -> Case:
        return case._replace(ues=min(case.ues, self.most_ues or case.ues))


@cache
def _time_product(case: Case, seed: int, options: tuple[Any, ...], checkout: Path | None) -> Answer:
    run = partial(worker.median_run, partial(worker.solve_by_product, dict(options)), _arrays(case, seed))
    if case.ues < _OWN_PROCESS_UES:
        return _kept_process("product", checkout).submit(run).result()
    with _process(checkout) as process:
        return process.submit(run).result()


@cache
def _time_peer(name: str, case: Case, seed: int) -> Answer:
    solve = partial(worker.solve_by_peer, PEERS[name])
    return _kept_process(name, None).submit(worker.median_run, solve, _arrays(case, seed)).result()


def _process(checkout: Path | None) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"), worker.use_checkout, (checkout,))


@cache
def _kept_process(_method: str, checkout: Path | None) -> ProcessPoolExecutor:
    return _process(checkout)


@lru_cache(3)
def _arrays(case: Case, seed: int) -> dict[str, Any]:
    problem = case.network(case.ues, case.beta, seed)
    return {name: getattr(problem, name) for name in inspect.signature(utmax.Problem).parameters}
