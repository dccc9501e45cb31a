"""Try the sets of a node that its relaxation leaves in doubt."""

import math

from utmax.arrays import Record, Records
from utmax.dual.subproblem.relaxation import relax
from utmax.dual.subproblem.workspace import PRICE_COUNT, Workspace, sort_profits
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import step
from utmax.state.water_filling import water_fill

_MOST_BRANCHES = 300


@step
def try_set(links: Records, node: Record, work: Workspace, count: int, level: float) -> None:
    """Water-fill the first `count` links of `trial`, and keep them if they are the best set yet."""
    value = water_fill(links, node, work.trial[:count], level)[1]
    for link in work.trial[:count]:
        value -= work.charge[link - node.start]
    if value > work.found[0].value:
        work.found[0].index, work.found[0].value = count, value
        for position in range(count):
            work.best[position] = work.trial[position]


@step
def tabulate(node: Record, work: Workspace, size: int, level: float, room: float) -> int:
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
            work.profits[undecided].value, work.profits[undecided].index = abs(work.worths[index]), index
            undecided += 1
        else:
            work.items[index].at_lo = work.items[index].at_hi = work.items[index].base = -1e30
    sort_profits(work.profits[:undecided])
    for depth in range(undecided):
        work.tries[depth, 0] = work.profits[depth].index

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
def enumerate_undecided(
    links: Records, node: Record, work: Workspace,
    count: int, undecided: int, level: float, precision: float,
) -> float:  # fmt: skip
    """Depth first over the undecided items. Returns a bound on the sets passed over, or ∞ if it gives up."""
    sum_lo, passed_over = 0.0, -math.inf
    for link in work.trial[:count]:
        sum_lo += links[link].lo
    depth = work.tries[0, 1] = 0  # tries[depth, 1] counts the choices made there: 0, 1 or 2
    for _ in range(3 * _MOST_BRANCHES):
        if depth == undecided:
            try_set(links, node, work, count, level)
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
