"""The node subproblem where all members get the same share, y(n) = min(budget / n, hi).

    max over n of the sum of the n highest (utility at y(n) − charge)

Once n is fixed no UE's profit depends on who else is there, so sorting is exact. Most UEs need not be
sorted: no set beats λ·budget + Σ over its members of (φ(λ) − charge), so a UE whose term is too far
below 0 is in none that beats the best so far.
"""

import math

from utmax.arrays import Record, Records
from utmax.dual.subproblem.workspace import Workspace, sort_profits
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import step
from utmax.state.water_filling import utility_at, worth_at

_ROUNDING = 1e-6  # far more than the sums can lose, so that no UE is dropped by mistake


@step
def best_by_head_count(links: Records, node: Record, work: Workspace, level: float) -> float:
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

    size, fewest = _drop_hopeless(links, node, work, size, level)
    for count in range(max(fewest, 1), node.seats + 1):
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
def _drop_hopeless(links: Records, node: Record, work: Workspace, size: int, level: float) -> tuple[int, int]:
    """Keep the UEs that a better set could hold. Returns how many they are, and how many it must hold."""
    found = work.found[0]
    # Any level is valid. The margin of round robin is the level with the members' mean β/c added.
    for link in work.best[: found.index]:
        level += max(links[link].offset, 0.0) / (links[link].weight * found.index)
    log_level, room = math.log(level), (node.budget + SHARE_TOLERANCE) / level - found.value + _ROUNDING
    for profit in work.profits[:size]:
        charge = work.charge[profit.index - node.start]
        profit.value = worth_at(links[profit.index], level, log_level) - charge
        room += max(profit.value, 0.0)
    kept = needed = 0
    for profit in work.profits[:size]:
        work.profits[kept].index = profit.index
        kept, needed = kept + (profit.value >= -room), needed + (profit.value > room)
    return kept, needed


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
