"""The node subproblem where all members get the same share, y(n) = min(budget / n, hi).

    max over n of the sum of the n highest (utility at y(n) − charge)

Once n is fixed no UE's profit depends on who else is there, so sorting is exact.
"""

import math

from utmax.arrays import Record, Records
from utmax.dual.subproblem.workspace import Workspace, sort_profits
from utmax.native.compiled import step
from utmax.state.water_filling import utility_at


@step
def best_by_head_count(links: Records, node: Record, work: Workspace) -> float:
    """Exactly max over sets S of utility(S) − charge(S), if that beats the set in `work`."""
    first, found = links[node.start], work.found[0]
    separable, size = True, 0
    for index in range(node.start, node.stop):
        link = links[index]
        # Without a UE the others get no less, so a profit that is not positive never helps.
        if link.at_hi > work.charge[index - node.start]:
            work.profits[size].index, work.profits[size].value = (
                index,
                link.base - work.charge[index - node.start],
            )
            separable &= link.offset == 0.0 and link.lo == first.lo and link.lo < link.hi
            size += 1
    if separable:
        _best_prefix(links, node, work, size)
        return float(found.value)

    for count in range(1, node.seats + 1):
        share = min(node.budget / count, first.hi)
        kept = 0
        for profit in work.profits[:size]:
            link = links[profit.index]
            if share >= link.lo or not node.round_robin:
                value = utility_at(link, max(share, link.lo)) - work.charge[profit.index - node.start]
                work.profits[kept].index, work.profits[kept].value = profit.index, value
                kept += value > 0
        size = kept
        if size < count:
            break
        sort_profits(work.profits[:size])
        total = 0.0
        for profit in work.profits[:count]:
            total += profit.value
        _keep_if_better(work, count, total)
    return float(found.value)


@step
def _best_prefix(links: Records, node: Record, work: Workspace, size: int) -> None:
    """At β = 0 the order of the profits is the same at every head count, and the total is concave in it."""
    first = links[node.start]
    sort_profits(work.profits[:size])
    prefix, best, best_count = 0.0, 0.0, 0
    for count in range(1, min(size, node.seats) + 1):
        prefix += work.profits[count - 1].value
        share = max(first.lo, min(node.budget / count, first.hi))
        total = prefix + count * first.weight * math.log(share / first.weight)
        if total < best - 1e-6:
            break
        if total > best:
            best, best_count = total, count
    _keep_if_better(work, best_count, best)


@step
def _keep_if_better(work: Workspace, count: int, total: float) -> None:
    if total > work.found[0].value:
        work.found[0].index, work.found[0].value = count, total
        for position in range(count):
            work.best[position] = work.profits[position].index
