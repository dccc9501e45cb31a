"""What is run on one topology: the race of section 4.2, and the schemes of sections 4.3 and 4.4."""

import math
import time
from dataclasses import dataclass, replace
from importlib.util import find_spec

import utmax
from asra.simulation.study.scenario import AP_COUNTS, Topology
from utmax import Options, Result, TracePoint

TIME_LIMIT_S = 120.0
_GAP = 1e-6
_EXACT = Options(gap=_GAP, time_limit_s=TIME_LIMIT_S)

ASRAO, AUTO, BRANCH_AND_BOUND = "ASRAO", "auto", "B&B"
ACCELERATED = {k: f"A-ASRAO({k})" for k in (1, 3, 9)}
PAPERS_METHODS = (ASRAO, *ACCELERATED.values())
_OPTIONS = {
    ASRAO: replace(_EXACT, algorithm="asrao"),
    **{name: replace(_EXACT, algorithm="a-asrao", randomness=k) for k, name in ACCELERATED.items()},
    AUTO: _EXACT,
}

PRMAX, APMAX = "PRMAX", "APMAX"
UTMAX = {beta: f"UTMAX(β = {beta:g})".replace("-", "−") for beta in (-0.5, 0.0, 0.5, 2.0)}
SCHEMES = (PRMAX, APMAX, *UTMAX.values())


@dataclass(frozen=True)
class Run:
    """One method on one topology. B&B has no iterations or trace that compare with the others'."""

    utility: float
    closed: bool
    cpu_seconds: float
    iterations: float = math.nan
    trace: tuple[TracePoint, ...] = ()


def has_branch_and_bound() -> bool:
    return find_spec("pyscipopt") is not None


def race(topology: Topology, beta_mbps: float) -> dict[str, Run]:
    """Solve the sparser network by each method. Each gets a new problem, so none finds work done for it."""
    runs = {}
    for name, options in _OPTIONS.items():
        problem = topology.problem(AP_COUNTS[0], beta_mbps)
        started = time.process_time()
        result = utmax.solve(problem, replace(options, seed=topology.seed + topology.number))
        cpu_seconds = time.process_time() - started
        runs[name] = Run(result.utility, is_closed(result), cpu_seconds, result.iterations, result.trace)
    if has_branch_and_bound():
        from asra.simulation.study.branch_and_bound import solve_by_branch_and_bound

        problem = topology.problem(AP_COUNTS[0], beta_mbps)
        whole = solve_by_branch_and_bound(problem, gap=_GAP, time_limit_s=TIME_LIMIT_S)
        runs[BRANCH_AND_BOUND] = Run(whole.utility, whole.closed, whole.cpu_seconds)
    return runs


def plan_schemes(topology: Topology) -> list[list[Result]]:
    """For each of AP_COUNTS, each of SCHEMES. UTMAX is an optimum, so the quickest method finds it."""
    settings = [
        (0.0, Options(algorithm="prmax")),
        (0.0, Options(algorithm="apmax")),
        *((beta, _EXACT) for beta in UTMAX),
    ]
    return [
        [utmax.solve(topology.problem(ap_count, beta), options) for beta, options in settings]
        for ap_count in AP_COUNTS
    ]


def is_closed(result: Result) -> bool:
    return result.status != "time_limit"
