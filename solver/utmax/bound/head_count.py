"""The best set of a node that gives equal shares: for each head count n, the n highest bids."""

import math

from utmax.arrays import Record, Records
from utmax.bound.bids import Workspace, sort_bids
from utmax.compiled import step
from utmax.water_filling import utility_at


@step
def best_by_head_count(links: Records, node: Record, work: Workspace) -> float:
    """Exactly max over sets S of utility(S) − charge(S), if that beats the set in `work`."""
    first, found = links[node.start], work.found[0]
    separable, size = True, 0
    for index in range(node.start, node.stop):
        link = links[index]
        # Without a UE the others get no less, so a bid that is not positive never helps.
        if link.at_hi > work.charge[index - node.start]:
            work.bids[size].index, work.bids[size].value = index, link.base - work.charge[index - node.start]
            separable &= link.offset == 0.0 and link.lo == first.lo and link.lo < link.hi
            size += 1
    if separable:
        _best_prefix(links, node, work, size)
        return float(found.value)

    for count in range(1, node.seats + 1):
        share = min(node.budget / count, first.hi)
        kept = 0
        for bid in work.bids[:size]:
            link = links[bid.index]
            if share >= link.lo or not node.round_robin:
                value = utility_at(link, max(share, link.lo)) - work.charge[bid.index - node.start]
                work.bids[kept].index, work.bids[kept].value = bid.index, value
                kept += value > 0
        size = kept
        if size < count:
            break
        sort_bids(work.bids[:size])
        total = 0.0
        for bid in work.bids[:count]:
            total += bid.value
        _keep_if_better(work, count, total)
    return float(found.value)


@step
def _best_prefix(links: Records, node: Record, work: Workspace, size: int) -> None:
    """At β = 0 the order of the bids is the same at every head count, and the total is concave in it."""
    first = links[node.start]
    sort_bids(work.bids[:size])
    prefix, best, best_count = 0.0, 0.0, 0
    for count in range(1, min(size, node.seats) + 1):
        prefix += work.bids[count - 1].value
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
            work.best[position] = work.bids[position].index
