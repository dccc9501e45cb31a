"""Plan on shared air, and say what is proved.

The only bound that holds over all schemes is that of the problem with no sharing (see `fixed`). The status
is `heuristic` unless that bound earns another. `conditional_gap` comes from the problem frozen as the scheme
leaves it, in which the scheme has the same utility. It proves nothing of schemes with other airtimes.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

import utmax
from asra.planning.air.bounds import bound_for
from asra.planning.air.effort import Effort
from asra.planning.air.fixed import Fixed, freeze, relax
from asra.planning.air.improvement import improve_until_stable
from asra.planning.air.kernels.records import MET
from asra.planning.air.model import AirAllocation, AirModel
from asra.planning.air.search import served_weights
from utmax.arrays import NONE, Ints

_OPTIMAL_GAP = 1e-6
_ROUNDING = 1e-9  # for each unit of weight
_PROVED = ("optimal", "within_gap")

OnProgress = Callable[[utmax.TracePoint], None]


def solve_shared(
    model: AirModel, effort: Effort, on_progress: OnProgress | None
) -> tuple[utmax.Result, float | None]:
    """The result, and its `conditional_gap` if any radios meet."""
    fixed, radios_meet = relax(model.sharing, model.problem), model.sharing.meets.any()
    if not radios_meet:
        relaxed = utmax.solve(fixed.problem, effort.options, on_progress=on_progress, cancel=effort.cancel)
        link = _without_idle_changes_of_ssid(model, fixed.real_links(relaxed.link))
        if _holds(model, link, relaxed):
            result = _result(model, fixed, relaxed, link, effort)
            return replace(result, status=relaxed.status), None
    else:
        relaxed = effort.bound(fixed)
        if on_progress:
            on_progress(utmax.TracePoint(effort.elapsed_s, "bound", None, relaxed.upper_bound, None))

    search_began_s = effort.elapsed_s
    link = improve_until_stable(model.sharing, model.problem, fixed.real_links(relaxed.link), effort)
    search_s = effort.elapsed_s - search_began_s
    conditional_gap = _conditional_gap(model, link, effort) if radios_meet else None
    result = _result(model, fixed, relaxed, link, effort)
    point = utmax.TracePoint(result.solve_seconds, "search", result.utility, result.upper_bound, result.gap)
    if on_progress:
        on_progress(point)
    phase_seconds = {"bound": result.solve_seconds - search_s, "search": search_s}
    return replace(result, trace=(point,), phase_seconds=phase_seconds), conditional_gap


def _without_idle_changes_of_ssid(model: AirModel, link: Ints) -> Ints:
    """A faster link to its own radio is of no use to a UE whose demand is met, unless the radio is full."""
    problem, moved = model.problem, model.allocate(link)
    radio = np.append(model.sharing.radios.of_node[problem.link_node], len(model.sharing.radios))
    returns = problem.can_stay & (radio[link] == radio[problem.present_link])
    home = np.where(returns & (moved.rate_mbps >= MET * problem.demand_mbps), problem.present_link, link)
    back = model.allocate(home)
    loses = np.bincount(radio[link], back.ue_utility < moved.ue_utility - _ROUNDING * problem.weight) > 0
    return np.where(loses[radio[link]], link, home) if back.feasible else link


def _holds(model: AirModel, link: Ints, relaxed: utmax.Result) -> bool:
    """Whether the scheme that was planned with each radio's SSIDs as one node keeps their own limits."""
    allocation = model.allocate(link)
    least_utility = relaxed.utility - _ROUNDING * (relaxed.served_weight + 1)
    return allocation.feasible and allocation.utility >= least_utility


def _conditional_gap(model: AirModel, link: Ints, effort: Effort) -> float:
    problem, left = model.problem, model.allocate(link)
    usable = problem.usable & (link != NONE)[problem.link_ue]
    frozen = freeze(model.sharing, problem, left.airtime, left.peak_rate_mbps, problem.net_bonus, usable)
    return _gap(left, bound_for(frozen.problem, effort.bound(frozen), link))


def _result(model: AirModel, fixed: Fixed, relaxed: utmax.Result, link: Ints, effort: Effort) -> utmax.Result:
    problem, allocation = model.problem, model.allocate(link)
    if not allocation.feasible:
        raise utmax.VerificationError("the scheme is not feasible on shared air")
    weight, bound = allocation.served_weight, bound_for(fixed.problem, relaxed, link)
    if bound < allocation.utility - _OPTIMAL_GAP * (weight + abs(allocation.utility)):
        raise utmax.VerificationError(f"the bound {bound} is below the utility {allocation.utility}")
    bound = max(bound, allocation.utility) if weight else 0.0
    gap = _gap(allocation, bound)

    as_many = served_weights(problem, link) == served_weights(problem, relaxed.link)
    serves_all = (link != NONE)[problem.link_ue[problem.usable]].all()
    weight_bound = weight if serves_all else max(relaxed.served_weight_bound, weight)
    result = replace(relaxed, status="cancelled" if effort.is_cancelled else "heuristic")
    if (serves_all or (as_many and relaxed.status in _PROVED)) and gap <= max(
        effort.options.gap, _OPTIMAL_GAP
    ):
        # The solver may call a scheme `within_gap` whose weight is only nearly the highest.
        is_optimal = gap <= _OPTIMAL_GAP and (serves_all or relaxed.status == "optimal")
        result = replace(relaxed, status="optimal" if is_optimal else "within_gap")
    return replace(
        result,
        link=link,
        node=np.append(problem.link_node, np.int32(NONE))[link],
        share=allocation.share,
        rate_mbps=allocation.rate_mbps,
        utility=allocation.utility,
        upper_bound=bound,
        gap=gap,
        served_weight=weight,
        served_weight_bound=weight_bound,
        solve_seconds=effort.elapsed_s,
    )


def _gap(allocation: AirAllocation, bound: float) -> float:
    weight = allocation.served_weight
    return math.expm1(min(max(bound - allocation.utility, 0.0) / weight, 700.0)) if weight else 0.0
