"""One node's shares and utility for a given set of UEs: the Benders subproblem (the paper's section 3.1).

    max Σ weight·ln(β + min(c·y, demand))   subject to   Σ y ≤ budget,  lo ≤ y ≤ hi

It is concave, so the KKT conditions give its optimum: y = clip(weight·level − β/c, lo, hi), at the level
where the shares use up the budget. The multiplier of the budget is λ = 1 / level. Round robin is no
optimum but a rule, y = min(weight·level, hi), and is feasible if every y reaches `lo`.
"""

import math

import numpy as np

from utmax.arrays import Floats, Ints, Record, Records
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import kernel, step
from utmax.state.network import Network

SLACK_LEVEL = 1e30
"""The level of a node that gives everyone `hi`. Its price, 1 / level, is as good as 0."""

INFEASIBLE = -math.inf
_LOAD_PRECISION = 1e-13


@step
def share_at(link: Record, round_robin: bool, level: float) -> float:
    """min(weight·level, hi) on a round-robin node, clip(weight·level − β/c, lo, hi) on a planned one."""
    share: float = link.weight * level
    if not round_robin:
        share = max(share - link.offset, link.lo)
    return min(share, float(link.hi))


@step
def utility_at(link: Record, share: float) -> float:
    """weight·(ln(β + rate) + bonus), for a share of at least `lo`."""
    if share >= link.hi:
        return float(link.at_hi)
    return float(min(link.at_hi, link.base + link.weight * math.log((share + link.offset) / link.weight)))


@step
def best_use(link: Record, level: float, log_level: float) -> tuple[float, float]:
    """The share in [lo, hi] that is best at the price λ = 1 / level, and its utility."""
    share = link.weight * level - link.offset
    # The utility rises with the share, so clipping one is clipping the other, and needs no branch.
    utility = link.base + link.weight * log_level
    return min(max(share, link.lo), link.hi), min(max(utility, link.at_lo), link.at_hi)


@step
def worth_at(link: Record, level: float, log_level: float) -> float:
    """φ(λ) = max over lo ≤ y ≤ hi of utility(y) − λ·y, at λ = 1 / level."""
    share, utility = best_use(link, level, log_level)
    return utility - share / level


@step
def water_fill(links: Records, node: Record, members: Ints, guess: float) -> tuple[float, float]:
    """The level and utility of a node that serves the links `members`. The utility may be INFEASIBLE."""
    if members.size > node.seats:
        return guess, INFEASIBLE
    sum_lo = sum_hi = at_hi = ceiling = weight = 0.0
    floor = SLACK_LEVEL
    for index in members:
        link = links[index]
        offset = 0.0 if node.round_robin else link.offset
        sum_lo += link.lo
        sum_hi += link.hi
        at_hi += link.at_hi
        weight += link.weight
        floor = min(floor, (link.lo + offset) / link.weight)
        ceiling = max(ceiling, (link.hi + offset) / link.weight)
    if sum_hi <= node.budget:
        return SLACK_LEVEL, at_hi
    if sum_lo > node.budget + SHARE_TOLERANCE:
        return guess, INFEASIBLE

    if node.round_robin:
        level = _find_level(links, node, members, guess, 0.999 * node.budget / weight, ceiling)
    elif sum_lo >= node.budget:
        level = floor
    else:
        level = _find_level(links, node, members, guess, floor, ceiling)
    utility, log_level = 0.0, math.log(level)
    for index in members:
        link = links[index]
        if not node.round_robin:
            utility += best_use(link, level, log_level)[1]
        elif link.weight * level >= link.lo:
            utility += utility_at(link, link.weight * level)
        else:
            return level, INFEASIBLE
    return level, utility


@step
def _find_level(links: Records, node: Record, members: Ints, guess: float, low: float, high: float) -> float:
    """Solve Σ share(level) = budget, which is piecewise linear, by Newton steps kept within a bracket."""
    level = guess if low < guess < high else _between(low, high)
    for _ in range(200):
        excess, slope = -node.budget, 0.0
        for index in members:
            link = links[index]
            share = share_at(link, node.round_robin, level)
            excess += share
            if share < link.hi and (node.round_robin or share > link.lo):
                slope += link.weight
        if abs(excess) <= _LOAD_PRECISION * node.budget or high - low <= 1e-15 * high:
            break
        if excess > 0:
            high = level
        else:
            low = level
        level -= excess / slope
        if not low < level < high:
            level = _between(low, high)
    return level


@step
def _between(low: float, high: float) -> float:
    """The middle, in proportion where the ends are orders of magnitude apart."""
    return math.sqrt(low) * math.sqrt(high) if high > 1e6 * low > 0 else 0.5 * (low + high)


@kernel
def fill_node(network: Network, node: int, members: Ints) -> tuple[float, float]:
    """`water_fill`, for Python."""
    return water_fill(network.links, network.nodes[node], members, SLACK_LEVEL)


@kernel
def link_worths(network: Network, links: Ints, level: float) -> Floats:
    """φ(1 / level) of each of `links`."""
    worths = np.empty(links.size)
    for index in range(links.size):
        worths[index] = worth_at(network.links[links[index]], level, math.log(level))
    return worths
