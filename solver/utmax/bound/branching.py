"""The best set of any node, by branch and bound.

The relaxation decides most UEs, and the rest are enumerated. A round-robin node cannot give each UE
its best share, so there the level is split into windows first, each of which narrows every share.
"""

import math

from utmax.arrays import Floats, Record, Records
from utmax.bound.bids import MOST_UNDECIDED, PRICE_COUNT, Workspace, sort_bids
from utmax.bound.relaxation import relax, tightest_level
from utmax.compiled import step
from utmax.problem import SHARE_TOLERANCE
from utmax.water_filling import SLACK_LEVEL, utility_at, water_fill

_MOST_BRANCHES = 600
_FEW_UNDECIDED = 6
_NARROW_WINDOW = 1.04


@step
def best_by_branching(
    links: Records, node: Record, charge: Floats, work: Workspace, level: float, precision: float
) -> float:
    """An upper bound on max over sets S of utility(S) − charge(S). It leaves the best set found in `work`.

    The bound is within `precision` of that set, unless there were too many branches to try.
    """
    bound = -math.inf
    work.windows[0, 0], work.windows[0, 1] = _level_range(links, node, charge)
    open_windows = 1
    while open_windows > 0:
        open_windows -= 1
        low, high = work.windows[open_windows, 0], work.windows[open_windows, 1]
        size = _list_items(links, node, charge, work, low, high)
        start = math.sqrt(low * high) if node.round_robin else level
        best_level, ceiling = tightest_level(node, work, size, start, work.found[0].value + precision)
        if ceiling > work.found[0].value + precision:
            relax(node, work, size, best_level)
            _try_set(links, node, charge, work, _take_above(work, size, 0.0), level)
        room = ceiling - work.found[0].value
        if room > precision:
            undecided = 0
            for worth in work.worths[:size]:
                undecided += abs(worth) < room
            if node.round_robin and undecided > _FEW_UNDECIDED and high > _NARROW_WINDOW * low:
                work.windows[open_windows, 1] = work.windows[open_windows + 1, 0] = start
                work.windows[open_windows + 1, 1] = high
                open_windows += 2
                continue
            if undecided <= MOST_UNDECIDED:
                decided = _tabulate(node, work, size, best_level, room)
                ceiling = min(
                    ceiling, _enumerate(links, node, charge, work, decided, undecided, level, precision)
                )
        bound = max(bound, ceiling)
    return max(bound, float(work.found[0].value))


@step
def _level_range(links: Records, node: Record, charge: Floats) -> tuple[float, float]:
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
def _list_items(
    links: Records, node: Record, charge: Floats, work: Workspace, low: float, high: float
) -> int:
    """Copy the links that could pay their charge, net of it, with their shares narrowed to the window."""
    size = 0
    for index in range(node.start, node.stop):
        link, item, cost = links[index], work.items[size], charge[index - node.start]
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
def _take_above(work: Workspace, size: int, threshold: float) -> int:
    """Start the trial set with the items whose worth is above the threshold."""
    count = 0
    for index in range(size):
        if work.worths[index] > threshold:
            work.trial[count] = work.source[index]
            count += 1
    return count


@step
def _try_set(links: Records, node: Record, charge: Floats, work: Workspace, count: int, level: float) -> None:
    value = water_fill(links, node, work.trial[:count], level)[1]
    for link in work.trial[:count]:
        value -= charge[link - node.start]
    if value > work.found[0].value:
        work.found[0].index, work.found[0].value = count, value
        for position in range(count):
            work.best[position] = work.trial[position]


@step
def _tabulate(node: Record, work: Workspace, size: int, level: float, room: float) -> int:
    """Decide the items that a better set must have or lack, and price the rest at a few levels.

    Returns how many it must have, which start `trial`. `ceilings[0]` gets the bound at each level,
    `regrets` each undecided item's worth there, and `tries[:, 0]` their links, clearest first.
    """
    decided = undecided = 0
    for index in range(size):
        if work.worths[index] >= room:
            work.trial[decided] = work.source[index]
            decided += 1
        elif work.worths[index] > -room:
            work.bids[undecided].value, work.bids[undecided].index = abs(work.worths[index]), index
            undecided += 1
        else:
            work.items[index].at_lo = work.items[index].at_hi = work.items[index].base = -1e30
    sort_bids(work.bids[:undecided])
    for depth in range(undecided):
        work.tries[depth, 0] = work.bids[depth].index

    stride = 1 + 0.6 / (decided + 0.5 * undecided + 1)
    for column in range(PRICE_COUNT):
        trial_level = level * math.pow(stride, (column + 1) // 2 * (1 if column % 2 else -1))
        work.ceilings[0, column] = relax(node, work, size, trial_level)[0]
        for depth in range(undecided):
            work.regrets[depth, column] = work.worths[work.tries[depth, 0]]
    for depth in range(undecided):
        work.tries[depth, 0] = work.source[work.tries[depth, 0]]
    return decided


@step
def _enumerate(
    links: Records, node: Record, charge: Floats, work: Workspace,
    count: int, undecided: int, level: float, precision: float,
) -> float:  # fmt: skip
    """Depth first over the undecided items. Returns a bound on the sets passed over, or ∞ if it gives up."""
    sum_lo, passed_over = 0.0, -math.inf
    for link in work.trial[:count]:
        sum_lo += links[link].lo
    depth = work.tries[0, 1] = 0  # tries[depth, 1] counts the choices made there: 0, 1 or 2
    for _ in range(3 * _MOST_BRANCHES):
        if depth == undecided:
            _try_set(links, node, charge, work, count, level)
        if depth == undecided or work.tries[depth, 1] == 2:
            depth -= 1
            if depth < 0:
                return passed_over
            if count > 0 and work.trial[count - 1] == work.tries[depth, 0]:
                count -= 1
                sum_lo -= links[work.trial[count]].lo
            continue
        link = work.tries[depth, 0]
        take = (work.regrets[depth, 0] > 0) == (work.tries[depth, 1] == 0)
        work.tries[depth, 1] += 1
        if take and (count >= node.seats or sum_lo + links[link].lo > node.budget + 2 * SHARE_TOLERANCE):
            continue
        ceiling = math.inf
        for column in range(PRICE_COUNT):
            regret = -work.regrets[depth, column] if take else work.regrets[depth, column]
            work.ceilings[depth + 1, column] = work.ceilings[depth, column] - max(regret, 0.0)
            ceiling = min(ceiling, work.ceilings[depth + 1, column])
        if ceiling <= work.found[0].value + precision:
            passed_over = max(passed_over, ceiling)
            continue
        if take:
            work.trial[count] = link
            count += 1
            sum_lo += links[link].lo
        depth += 1
        work.tries[depth, 1] = 0
    return math.inf
