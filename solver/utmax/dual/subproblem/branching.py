"""The node subproblem of any node, max over sets S of utility(S) − charge(S), by branch and bound.

It is a knapsack problem with a concave value, solved depth first (Kellerer, Pferschy and Pisinger,
*Knapsack Problems*). At each branch the relaxation gives a bound, its rounding gives a set, and items
whose reduced profit exceeds the difference are fixed. Then the largest item that the relaxation splits is
forced in and out. Splitting a nearly idle UE gains less than the precision, so those are only ever priced.

Round robin cannot give each UE its best share. Where the relaxed shares fit no one level, the range of
levels is split instead, which narrows every share.

The result is valid wherever the search stops: it is the highest bound of all the sets passed over.
"""

import math

from utmax.arrays import NONE, Record, Records
from utmax.dual.subproblem.relaxation import least_bound
from utmax.dual.subproblem.workspace import Workspace
from utmax.native.compiled import inline, step
from utmax.state.water_filling import SLACK_LEVEL, best_use, utility_at, water_fill

# Time for each node, against a tight bound on the rare hard one. A large node is nearly convex anyway.
_MOST_BRANCHES, _BRANCHES_BY_LINKS_SQUARED = 20_000, 300_000_000
_DOUBLINGS = 80  # of the precision within those, so that one hard subtree does not leave the rest unsplit
_LEAST_DOUBT = 0.02  # of the price: an item this near to changing sides counts as split
_IMPOSSIBLE = -1e30


@step
def best_by_branching(links: Records, node: Record, work: Workspace, level: float, precision: float) -> float:
    """An upper bound, within `precision` of the set left in `work` unless that takes many branches."""
    size = _list_items(links, node, work)
    found, stack, passed_over = work.found[0], work.branches, -math.inf
    _describe(stack[0], size, 0, False, 0.0, SLACK_LEVEL, level, math.inf)
    most_branches = min(_MOST_BRANCHES, _BRANCHES_BY_LINKS_SQUARED // (node.stop - node.start) ** 2)
    depth, branches, low, high = 1, 0, 0.0, SLACK_LEVEL
    while depth > 0:
        depth, branches = depth - 1, branches + 1
        branch = stack[depth]
        free, forced, bound = branch.free, branch.forced + branch.takes, branch.bound
        if branch.takes:
            work.forced[forced - 1] = work.free[free]
        if forced > node.seats:
            continue
        precision *= 2.0 if branches % max(most_branches // _DOUBLINGS, 1) == 0 else 1.0
        if bound > found.value + precision:
            if branch.low != low or branch.high != high:
                low, high = branch.low, branch.high
                _narrow_shares(links, node, work, size, low, high)
            bound, level, doubt = least_bound(node, work, free, forced, branch.level, found.value + precision)
            if bound > found.value + precision:
                _round(links, node, work, free, forced, level)
        room = bound - found.value - precision
        if room <= 0 or branches > most_branches or depth + 2 > stack.size:
            passed_over = max(passed_over, min(bound, branch.bound))
            continue

        free, forced, least_loss = _fix_items(work, free, forced, room)
        passed_over = max(passed_over, bound - least_loss)
        if free == 0:
            continue  # the one set that is left was the rounding
        bound = min(bound, branch.bound)
        position, share = _most_split(work, free, level, max(doubt, _LEAST_DOUBT / level))
        middle = _level_to_split(links, node, work, free, forced, level, share) if node.round_robin else 0.0
        if low < middle < high:
            _describe(stack[depth], free, forced, False, low, middle, level, bound)
            _describe(stack[depth + 1], free, forced, False, middle, high, level, bound)
        else:
            takes, free = work.worths[position] > 0, free - 1
            work.free[position], work.free[free] = work.free[free], work.free[position]
            _describe(stack[depth], free, forced, not takes, low, high, level, bound)
            _describe(stack[depth + 1], free, forced, takes, low, high, level, bound)
        depth += 2
    return max(passed_over, float(found.value))


@step
def _describe(
    branch: Record, free: int, forced: int, takes: bool, low: float, high: float, level: float, bound: float
) -> None:
    branch.free, branch.forced, branch.takes = free, forced, takes
    branch.low, branch.high, branch.level, branch.bound = low, high, level, bound


@inline
def _list_items(links: Records, node: Record, work: Workspace) -> int:
    """Copy the links that could pay their charge, net of it. Without any other, the rest get no less."""
    size = 0
    for index in range(node.start, node.stop):
        link, item, charge = links[index], work.items[size], work.charge[index - node.start]
        item.lo, item.hi, item.at_lo, item.at_hi = link.lo, link.hi, link.at_lo - charge, link.at_hi - charge
        item.weight, item.offset, item.base = link.weight, link.offset, link.base - charge
        work.source[size], work.free[size] = index, size
        size += link.at_hi > charge
    return size


@step
def _narrow_shares(links: Records, node: Record, work: Workspace, size: int, low: float, high: float) -> None:
    """Keep each item to the shares that round robin gives it at a level from `low` to `high`."""
    for index in range(size):
        link, item = links[work.source[index]], work.items[index]
        charge = work.charge[work.source[index] - node.start]
        item.lo = max(link.lo, min(link.weight * low, link.hi))
        item.hi = max(link.lo, min(link.weight * high, link.hi))
        item.at_lo, item.at_hi = utility_at(link, item.lo) - charge, utility_at(link, item.hi) - charge
        if link.weight * high < link.lo:
            item.at_lo = item.at_hi = _IMPOSSIBLE


@inline
def _round(links: Records, node: Record, work: Workspace, free: int, forced: int, level: float) -> None:
    """Water-fill the forced items and those of positive worth, and keep them if they are the best set yet."""
    count, value = forced, 0.0
    for position in range(forced):
        work.trial[position] = work.source[work.forced[position]]
    for position in range(free):
        work.trial[count] = work.source[work.free[position]]
        count += work.worths[position] > 0
    for position in range(count):
        value -= work.charge[work.trial[position] - node.start]
    value += water_fill(links, node, work.trial[:count], level)[1]
    if value > work.found[0].value:
        work.found[0].index, work.found[0].value = count, value
        for position in range(count):
            work.best[position] = work.trial[position]


@inline
def _fix_items(work: Workspace, free: int, forced: int, room: float) -> tuple[int, int, float]:
    """Decide the items whose other side loses `room` or more. Returns the new counts and the least loss."""
    least_loss = math.inf
    for position in range(free - 1, -1, -1):
        worth, item = work.worths[position], work.free[position]
        if abs(worth) >= room:
            free, least_loss = free - 1, min(least_loss, abs(worth))
            work.free[position], work.worths[position] = work.free[free], work.worths[free]
            work.free[free] = work.forced[forced] = item
            forced += worth > 0
    return free, forced, least_loss


@inline
def _most_split(work: Workspace, free: int, level: float, doubt: float) -> tuple[int, float]:
    """The largest item that changes sides within `doubt` of the price, and its share; else the nearest."""
    chosen, chosen_share, highest, log_level = NONE, 0.0, -math.inf, math.log(level)
    for position in range(free):
        share = best_use(work.items[work.free[position]], level, log_level)[0]
        score = share * doubt - abs(work.worths[position])
        if score > highest or chosen == NONE:
            chosen, chosen_share, highest = position, share, score
    return chosen, chosen_share if highest > 0 else 0.0


@step
def _level_to_split(
    links: Records, node: Record, work: Workspace, free: int, forced: int, level: float, split_share: float
) -> float:
    """A level between those that the relaxed shares imply, if they differ by more than the split item moves
    the level. Otherwise 0.
    """
    top, bottom, floor, log_level = 0.0, math.inf, 0.0, math.log(level)
    for position in range(forced + free):
        if position < forced or work.worths[position - forced] > 0:
            index = work.forced[position] if position < forced else work.free[position - forced]
            link, share = links[work.source[index]], best_use(work.items[index], level, log_level)[0]
            top, floor = max(top, share / link.weight), max(floor, link.lo / link.weight)
            if share < link.hi:
                bottom = min(bottom, share / link.weight)
    if floor > bottom * (1 + 1e-6):
        return floor * (1 - 1e-9)
    return math.sqrt(top * bottom) if top > bottom * (1.002 + split_share / node.budget) else 0.0
