"""The prices that a scheme carries, so that anyone can prove its bound again."""

import math
from collections.abc import Iterator

import numpy as np

import utmax
from asra.planning.certificate import mean_gain
from asra.planning.checker import proved_bound
from asra.schema.scheme import Certificate, SchemeHeader
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import MISSING
from asra.snapshot.ranges import quote
from asra.snapshot.table import pick
from utmax.arrays import NONE, Flags

_AGREEMENT = 1e-7  # for each unit of weight


def certify(snapshot: SnapshotTables, problem: utmax.Problem, result: utmax.Result) -> Certificate | None:
    """What the prices of `result` prove about it, over the schemes of `problem`. A baseline has none."""
    if result.upper_bound is None:
        return None
    priced = _has_usable_link(problem)
    # A solve that was stopped at once has no prices. Zeros prove little, but what they prove is true.
    prices = np.where(priced, 0.0 if result.ue_prices is None else result.ue_prices, 0.0)
    bound = proved_bound(problem, result.link != NONE, prices, result.handover_price)
    ids = pick(snapshot.ue_ids, np.flatnonzero(priced))
    return Certificate(
        upper_bound=bound,
        gap=mean_gain(bound - result.utility, result.served_weight),
        handover_price=result.handover_price,
        ue_prices=dict(zip(ids, prices[priced].tolist(), strict=True)),
    )


def price_faults(
    snapshot: SnapshotTables, problem: utmax.Problem, header: SchemeHeader, served: Flags
) -> Iterator[str]:
    """Whatever the scheme's certificate states that the snapshot and its prices do not prove."""
    if (stated := header.certificate) is None:
        if header.basis.solver.certificate and header.upper_bound is not None:
            yield "certificate: is missing, though basis.solver.certificate asks for it"
        return
    ids = list(stated.ue_prices)
    ue, prices = snapshot.ue_index.find_all(ids), np.zeros(problem.ue_count)
    unpriced = np.setdiff1d(np.flatnonzero(_has_usable_link(problem)), ue)
    if (ue == MISSING).any():
        yield f"certificate.ue_prices: UE {quote(ids[ue.argmin()])} is not in the snapshot"
    elif unpriced.size:
        yield f"certificate.ue_prices: UE {quote(snapshot.ue_ids[unpriced[0]])} has no price"
    elif stated.handover_price < 0:
        yield "certificate.handover_price: is negative, and so proves nothing"
    else:
        prices[ue] = list(stated.ue_prices.values())
        bound = proved_bound(problem, served, prices, stated.handover_price)
        weight = problem.weight[served].sum()
        gap = mean_gain(stated.upper_bound - header.utility, weight)
        if not math.isclose(stated.upper_bound, bound, abs_tol=_AGREEMENT * weight):
            yield f"certificate.upper_bound: is {stated.upper_bound:.10g}, but the prices prove {bound:.10g}"
        if not math.isclose(stated.gap, gap, rel_tol=1e-6, abs_tol=1e-9):
            yield f"certificate.gap: is {stated.gap:.6g}, but works out as {gap:.6g}"


def _has_usable_link(problem: utmax.Problem) -> Flags:
    return np.bincount(problem.link_ue[problem.usable], minlength=problem.ue_count) > 0
