"""Run the algorithm that the options name, from the problem's arrays to the verified result."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from utmax.algorithms.asrao import solve_a_asrao, solve_asrao
from utmax.algorithms.auto import solve_auto
from utmax.algorithms.baselines import strongest_first
from utmax.algorithms.relaxing import Relaxation
from utmax.algorithms.verification import certified_scheme, verified_scheme
from utmax.model.options import Options
from utmax.model.problem import Problem
from utmax.model.result import Result, TracePoint
from utmax.primal.staying import stay_within_gap, undo_idle_handovers
from utmax.state.clock import Cancel, Clock, TimeUpError
from utmax.state.network import Network, Origin, build_network
from utmax.state.run import OnProgress, Run

_ALGORITHMS = {"auto": solve_auto, "asrao": solve_asrao, "a-asrao": solve_a_asrao}
_WRAP_UP_S_PER_LINK = 2e-7  # kept back from the time limit for the steps after the algorithm
_FEW_LINKS = 100  # no kernel runs long on these, and starting a thread would be a sixth of the solve


def run_algorithm(
    problem: Problem, options: Options, on_progress: OnProgress | None, cancel: Cancel | None
) -> Result:
    links = problem.link_ue.size
    limit_s = options.time_limit_s - _WRAP_UP_S_PER_LINK * links
    with Clock(limit_s, cancel, watched=links > _FEW_LINKS) as clock:
        network, origin = build_network(problem, equal_shares=options.is_baseline)
        if options.is_baseline or not network.ues.size:
            result = _without_search(problem, options, network, origin, clock)
            if on_progress is not None:
                on_progress(result.trace[0])
            return result
        run = Run(network, origin, options, clock, on_progress)
        with suppress(TimeUpError):
            _ALGORITHMS[options.algorithm](run)
        if options.algorithm != "auto" or "benders" in run.phase_seconds:
            undo_idle_handovers(run)
        stay_within_gap(run)
        if options.certificate and run.incumbent.multipliers is None:
            Relaxation(run, stop=np.zeros(1, np.bool_)).offer_bound()
        return certified_scheme(problem, run)


def _without_search(
    problem: Problem, options: Options, network: Network, origin: Origin, clock: Clock
) -> Result:
    """A baseline, or the empty scheme where nobody can be served."""
    link = np.empty(0, np.int32)
    if network.ues.size:
        link = strongest_first(problem, network, origin, aps_first=options.algorithm == "apmax")
    scheme = verified_scheme(problem, origin, link, equal_shares=True)
    seconds = clock.elapsed_s
    if options.is_baseline:
        point = TracePoint(seconds, "baseline", scheme.utility, None, None)
    else:
        scheme = replace(
            scheme, status="optimal", upper_bound=0.0, gap=0.0, ue_prices=np.zeros(problem.ue_count)
        )
        point = TracePoint(seconds, "admission", 0.0, 0.0, 0.0)
    return replace(scheme, solve_seconds=seconds, phase_seconds={point.phase: seconds}, trace=(point,))
