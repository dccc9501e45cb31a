"""Whether a scheme's status, bounds and gap agree with each other."""

import math
from collections.abc import Iterator

from asra.planning.problem import Instance
from asra.schema.scheme import SchemeHeader

_OPTIMAL_GAP = 1e-6
_ROUNDING = 1e-9


def mean_gain(utility_gain: float, served_weight: float) -> float:
    """By how much a gain in utility raises the weighted geometric mean of β + rate."""
    exponent = max(utility_gain, 0) / served_weight if served_weight > 0 else 0.0
    return math.expm1(min(exponent, 700))


def certificate_faults(header: SchemeHeader, instance: Instance) -> Iterator[str]:
    settings, problem, weight = instance.options, instance.problem, header.served_weight
    if header.solver.algorithm != settings.algorithm:
        yield f"solver.algorithm: is {header.solver.algorithm}, but the basis has {settings.algorithm}"
    if not weight * (1 - _ROUNDING) <= header.served_weight_bound <= problem.weight.sum() * (1 + _ROUNDING):
        yield "served_weight_bound: is not between the weight served and the weight of all UEs"
    radios_meet = instance.air is not None and instance.air.sharing.meets.any()
    if radios_meet != (header.conditional_gap is not None and header.conditional_gap >= 0):
        yield "conditional_gap: must be 0 or more if radios share the air, and null if they do not"
    if settings.is_baseline:
        if (header.status, header.upper_bound, header.gap) != ("heuristic", None, None):
            yield f"status: {settings.algorithm} gives a heuristic scheme, with no upper_bound or gap"
    elif (
        (header.status == "heuristic" and not instance.air)
        or header.upper_bound is None
        or header.gap is None
    ):
        yield f"status: {settings.algorithm} gives a certified scheme, with an upper_bound and a gap"
    else:
        yield from _bound_faults(header, header.upper_bound, header.gap)


def _bound_faults(header: SchemeHeader, upper_bound: float, stated_gap: float) -> Iterator[str]:
    weight = header.served_weight
    if upper_bound < header.utility - _ROUNDING * max(abs(header.utility), weight):
        yield "upper_bound: is below the utility"
    gap = mean_gain(upper_bound - header.utility, weight)
    if not math.isclose(stated_gap, gap, rel_tol=1e-6, abs_tol=_ROUNDING):
        yield f"gap: is {stated_gap:.6g}, but works out as {gap:.6g}"
    claimed = {"optimal": _OPTIMAL_GAP, "within_gap": max(header.basis.solver.gap, _OPTIMAL_GAP)}.get(
        header.status
    )
    if claimed is not None and gap > claimed + _ROUNDING:
        yield f"status: is {header.status}, but the gap is {gap:.6g}"
    if header.status == "optimal" and header.served_weight_bound > weight * (1 + _ROUNDING):
        yield "status: is optimal, but the weight served is not proved highest"
