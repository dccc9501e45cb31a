"""The best set of any node, by branch and bound.

The relaxation decides most UEs, and the rest are enumerated. Where they are too many, one UE is forced
in and then out. A round-robin node cannot give each UE its best share, so there the level is also
split into windows, each of which narrows every share.
"""

import math

from utmax.arrays import NONE, Record, Records
from utmax.dual.subproblem.enumeration import enumerate_undecided, tabulate, try_set
from utmax.dual.subproblem.relaxation import relax, tightest_level
from utmax.dual.subproblem.workspace import MOST_UNDECIDED, Workspace
from utmax.native.compiled import step
from utmax.state.water_filling import SLACK_LEVEL, best_use, utility_at

_FEW_UNDECIDED = 6
_NARROW_WINDOW = 1.04
_FORCE = 4.0  # a UE is forced in by lowering its charge this many times the room, which is then taken back


@step
def best_by_branching(links: Records, node: Record, work: Workspace, level: float, precision: float) -> float:
    """An upper bound on max over sets S of utility(S) − charge(S). It leaves the best set found in `work`.

    The bound is within `precision` of that set, unless there were too many branches to try.
    """
    low, high = _level_range(links, node)
    _describe(work.branches[0], NONE, low, high, NONE, 0.0)
    bound, created = -math.inf, 1
    for index in range(work.branches.size):
        if index == created:
            break
        branch = work.branches[index]
        size = _list_items(links, node, work, index)
        start = math.sqrt(branch.low * branch.high) if node.round_robin else level
        best_level, ceiling = tightest_level(node, work, size, start, work.found[0].value + precision)
        if ceiling > work.found[0].value + precision:
            relax(node, work, size, best_level)
            try_set(links, node, work, _take_worthy(work, size), level)
        room = ceiling - work.found[0].value
        if room > precision:
            undecided = 0
            for worth in work.worths[:size]:
                undecided += abs(worth) < room
            can_split = created + 2 <= work.branches.size
            is_wide = node.round_robin and branch.high > _NARROW_WINDOW * branch.low
            if can_split and is_wide and undecided > _FEW_UNDECIDED:
                created = _split_window(work, index, created, start)
                continue
            floor, critical = _floor_within(node, work, size, branch), _critical(work, size, best_level)
            if undecided <= MOST_UNDECIDED:
                decided = tabulate(node, work, size, best_level, room)
                rest = enumerate_undecided(links, node, work, decided, undecided, level, precision)
                ceiling, can_split = min(ceiling, rest), can_split and rest == math.inf
            if can_split and floor > 0:
                created = _split_window(work, index, created, floor)
                continue
            if can_split and critical != NONE:
                _describe(work.branches[created], index, branch.low, branch.high, critical, math.inf)
                _describe(
                    work.branches[created + 1], index, branch.low, branch.high, critical, -_FORCE * room
                )
                created += 2
                continue
        bound = max(bound, ceiling)
    return max(bound, float(work.found[0].value))


@step
def _describe(branch: Record, parent: int, low: float, high: float, link: int, shift: float) -> None:
    branch.parent, branch.low, branch.high, branch.link, branch.shift = parent, low, high, link, shift


@step
def _split_window(work: Workspace, index: int, created: int, level: float) -> int:
    _describe(work.branches[created], index, work.branches[index].low, level, NONE, 0.0)
    _describe(work.branches[created + 1], index, level, work.branches[index].high, NONE, 0.0)
    return created + 2


@step
def _level_range(links: Records, node: Record) -> tuple[float, float]:
    """The levels that a round-robin node can have: from that with everyone, to that at which all get `hi`."""
    if not node.round_robin:
        return 0.0, SLACK_LEVEL
    weight = heaviest = high = 0.0
    for link in links[node.start : node.stop]:
        weight += link.weight
        heaviest = max(heaviest, link.weight)
        high = max(high, link.hi / link.weight)
    return min(high, node.budget / min(weight, heaviest * node.seats)) * (1 - 1e-9), high * (1 + 1e-9)


@step
def _list_items(links: Records, node: Record, work: Workspace, branch: int) -> int:
    """Copy the links that could pay their charge in a branch, net of it, with their shares narrowed."""
    low, high, costs = work.branches[branch].low, work.branches[branch].high, work.worths
    for position in range(node.stop - node.start):
        costs[position] = work.charge[position]
    work.rebate[0] = 0.0
    while branch != NONE:
        ancestor = work.branches[branch]
        if ancestor.link != NONE:
            costs[ancestor.link - node.start] += ancestor.shift
            work.rebate[0] += min(ancestor.shift, 0.0)
        branch = ancestor.parent

    size = 0
    for index in range(node.start, node.stop):
        link, item, cost = links[index], work.items[size], costs[index - node.start]
        if link.at_hi <= cost or link.weight * high < link.lo:
            continue
        item.lo, item.hi, item.at_lo, item.at_hi = link.lo, link.hi, link.at_lo - cost, link.at_hi - cost
        item.weight, item.offset, item.base = link.weight, link.offset, link.base - cost
        if node.round_robin:
            item.hi = min(link.weight * high, link.hi)
            item.at_hi = utility_at(link, item.hi) - cost
            if item.at_hi <= 0:
                continue
            item.lo = max(link.lo, min(link.weight * low, link.hi))
            item.at_lo = utility_at(link, item.lo) - cost
        work.source[size] = index
        size += 1
    return size


@step
def _take_worthy(work: Workspace, size: int) -> int:
    """Start the trial set with the items whose worth is positive."""
    count = 0
    for index in range(size):
        if work.worths[index] > 0:
            work.trial[count] = work.source[index]
            count += 1
    return count


@step
def _floor_within(node: Record, work: Workspace, size: int, branch: Record) -> float:
    """Just under the highest level that a wanted item needs, if that is inside the window; else 0."""
    floor = 0.0
    for index in range(size):
        item = work.items[index]
        if node.round_robin and work.worths[index] > 0 and item.lo > item.weight * branch.low * (1 + 1e-6):
            floor = max(floor, item.lo / item.weight * (1 - 1e-12))
    return floor


@step
def _critical(work: Workspace, size: int, level: float) -> int:
    """The link of the item that is largest among those the relaxation is least sure of, or NONE."""
    critical, highest = NONE, 0.0
    for index in range(size):
        score = best_use(work.items[index], level, math.log(level))[1] - 3 * abs(work.worths[index])
        if score > highest:
            critical, highest = work.source[index], score
    return critical
