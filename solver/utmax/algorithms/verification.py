"""Check a scheme and its certificate from scratch, with none of the kernels, and make the result."""

from dataclasses import replace

import numpy as np

from utmax.arrays import NONE, Ints
from utmax.model.allocation import allocate
from utmax.model.errors import VerificationError
from utmax.model.problem import Problem
from utmax.model.result import Result, Status, TracePoint
from utmax.state.incumbent import OPTIMAL_GAP
from utmax.state.network import Origin
from utmax.state.run import Run, gap_between

_AGREEMENT = 1e-9  # for each unit of weight


def verified_scheme(problem: Problem, origin: Origin, network_link: Ints, *, equal_shares: bool) -> Result:
    """A feasible scheme in the problem's own numbering, as a result that claims nothing yet."""
    link = np.full(problem.ue_count, NONE, np.int32)
    link[origin.ue] = np.append(origin.link, NONE)[network_link]
    allocation = allocate(problem, link, equal_shares=equal_shares)
    if not allocation.feasible:
        raise VerificationError("the scheme is not feasible")
    return Result(
        status="heuristic",
        link=link,
        node=np.append(problem.link_node, np.int32(NONE))[link],
        share=allocation.share,
        rate_mbps=allocation.rate_mbps,
        utility=allocation.utility,
        upper_bound=None,
        gap=None,
        served_weight=allocation.served_weight,
        served_weight_bound=max(float(problem.weight[np.sort(origin.ue)].sum()), allocation.served_weight),
        iterations=0,
        cuts=0,
        solve_seconds=0.0,
        phase_seconds={},
        trace=(),
    )


def certified_scheme(problem: Problem, run: Run) -> Result:
    """The incumbent's answer, with the status that its bounds earn."""
    incumbent, unit = run.incumbent, run.origin.weight_unit
    scheme = verified_scheme(problem, run.origin, incumbent.answer.link, equal_shares=False)
    utility, served = scheme.utility, scheme.served_weight
    _check_incumbent(run, utility / unit)
    bound = max(incumbent.upper * unit, utility) if served else 0.0
    gap = gap_between(utility, bound, served)

    # The last step's point becomes the verified one, so that a trace ends on the result itself.
    *earlier, last = run.trace()
    if incumbent.multipliers is not None:
        ue_prices = np.zeros(problem.ue_count)
        ue_prices[run.origin.ue] = incumbent.multipliers.ue * unit
        scheme = replace(scheme, ue_prices=ue_prices, handover_price=incumbent.multipliers.handover * unit)
    run.book_time("verify")
    return replace(
        scheme,
        status=_status(run, gap),
        upper_bound=bound,
        gap=gap,
        served_weight_bound=served + incumbent.weight_in_doubt * unit,
        iterations=run.iterations,
        cuts=run.cuts,
        solve_seconds=run.clock.elapsed_s,
        phase_seconds=dict(run.phase_seconds),
        trace=(
            *(_within(point, utility, bound) for point in earlier),
            TracePoint(last.seconds, last.phase, utility, bound, gap),
        ),
    )


def _check_incumbent(run: Run, utility: float) -> None:
    incumbent = run.incumbent
    noise = _AGREEMENT * (incumbent.served_weight + 1)
    if not abs(incumbent.answer.utility - utility) <= noise:
        raise VerificationError(f"the scheme's utility is {utility}, not {incumbent.answer.utility}")
    if not incumbent.upper >= incumbent.best.utility - noise:
        raise VerificationError(
            f"the bound {incumbent.upper} is below a scheme's utility {incumbent.best.utility}"
        )
    if incumbent.best.unserved.beats(incumbent.least_unserved):
        raise VerificationError("the scheme serves more weight than was proved possible")


def _within(point: TracePoint, utility: float, bound: float) -> TracePoint:
    """Keep the last digits of an earlier point from passing the verified figures."""
    if point.lower_bound is None or point.upper_bound is None:
        return point
    return replace(
        point, lower_bound=min(point.lower_bound, utility), upper_bound=max(point.upper_bound, bound)
    )


def _status(run: Run, gap: float) -> Status:
    if run.incumbent.weights_proved and gap <= OPTIMAL_GAP:
        return "optimal"
    weights_near = run.incumbent.weight_in_doubt <= run.options.gap * run.incumbent.served_weight
    if run.incumbent.weights_settled and weights_near and gap <= max(run.options.gap, OPTIMAL_GAP):
        return "within_gap"
    return "cancelled" if run.clock.cancelled else "time_limit"
