"""Time one method on one network, in a process of its own: OR-Tools and cvxpy can clash in one."""

import pickle
import pkgutil
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from typing import NamedTuple

import utmax
from benchmarks.solver.answer import Answer

PEERS = {
    "SCIP on the MINLP": "minlp:solve_by_minlp",
    "SCIP on the MILP": "milp:solve_by_milp",
    "cvxpy and rounding": "convex:solve_by_relaxation",
    "min-cost flow": "flow:solve_by_flow",
}
_REPEATS, _ENOUGH_S = 5, 5.0


class Case(NamedTuple):
    network: Callable[[int, float, int], utmax.Problem]
    ues: int
    beta: float


@cache
def _pool(method: str) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"))


@cache
def time_product(case: Case, seed: int, options: utmax.Options) -> Answer:
    return _run("product", partial(_solve, options=options), case, seed)


@cache
def time_peer(name: str, case: Case, seed: int) -> Answer:
    return _run(name, partial(_solve_by_peer, name), case, seed)


def _run(method: str, solve: Callable[[utmax.Problem], Answer], case: Case, seed: int) -> Answer:
    problem = pickle.dumps(case.network(case.ues, case.beta, seed))
    return _pool(method).submit(_median_run, solve, problem).result()


def _median_run(solve: Callable[[utmax.Problem], Answer], problem: bytes) -> Answer:
    """Quick solves are repeated. Each gets a new copy of the problem, with nothing derived from it yet."""
    answers: list[Answer] = []
    while len(answers) < _REPEATS and sum(answer.seconds for answer in answers) < _ENOUGH_S:
        answers.append(solve(pickle.loads(problem)))
    return sorted(answers, key=lambda answer: answer.seconds)[(len(answers) - 1) // 2]


def _solve(problem: utmax.Problem, options: utmax.Options) -> Answer:
    result = utmax.solve(problem, options)
    status = result.status if result.served_weight_bound == result.served_weight else "weights unproved"
    return Answer(result.solve_seconds, result.utility, result.gap, status, result.phase_seconds)


def _solve_by_peer(name: str, problem: utmax.Problem) -> Answer:
    return pkgutil.resolve_name(f"benchmarks.solver.peers.{PEERS[name]}")(problem)
