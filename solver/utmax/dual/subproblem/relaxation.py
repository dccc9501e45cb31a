"""A node's best set with its budget and seats priced instead of enforced.

For any λ, μ ≥ 0 and any set S:  utility(S) − charge(S) ≤ λ·budget + μ·seats + Σ max(0, φ(λ) − charge − μ).
"""

import math

from utmax.arrays import Record
from utmax.dual.subproblem.workspace import Workspace, sort_profits
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import step
from utmax.state.water_filling import SLACK_LEVEL, best_use


@step
def relax(node: Record, work: Workspace, size: int, level: float) -> tuple[float, float]:
    """The bound at λ = 1 / level and the best μ, and its slope in λ. Leaves φ − charge − μ in `worths`."""
    log_level, price = math.log(level), 1.0 / level
    spare = node.budget + SHARE_TOLERANCE
    bound, wanted = price * spare + work.rebate[0], 0
    for index in range(size):
        share, utility = best_use(work.items[index], level, log_level)
        work.worths[index] = worth = utility - price * share
        if worth > 0:
            work.profits[wanted].value, work.profits[wanted].index = worth, index
            wanted += 1
            bound += worth
            spare -= share
    if wanted > node.seats:
        sort_profits(work.profits[:wanted])
        for profit in work.profits[node.seats : wanted]:
            bound -= profit.value
            spare += best_use(work.items[profit.index], level, log_level)[0]
        seat_price = 0.5 * (work.profits[node.seats - 1].value + work.profits[node.seats].value)
        for index in range(size):
            work.worths[index] -= seat_price
    return bound, spare


@step
def tightest_level(
    node: Record, work: Workspace, size: int, level: float, enough: float
) -> tuple[float, float]:
    """A level at which the bound, convex in λ, is nearly least or at most `enough`; and that bound."""
    best_level, best = level, math.inf
    low_price = low_bound = low_slope = high_price = high_bound = high_slope = 0.0
    stride = 1.03
    for _ in range(30):
        bound, slope = relax(node, work, size, level)
        if bound < best:
            best_level, best = level, bound
        if best <= enough or slope == 0 or (slope > 0 and level >= SLACK_LEVEL):
            break
        if slope < 0:
            low_price, low_bound, low_slope = 1 / level, bound, slope
        else:
            high_price, high_bound, high_slope = 1 / level, bound, slope
        if low_slope < 0 < high_slope:
            rise = high_bound - low_bound - high_slope * (high_price - low_price)
            price = low_price + rise / (low_slope - high_slope)
            if best - (low_bound + low_slope * (price - low_price)) < 0.2 * (best - enough):
                break
            level = 1 / min(max(price, low_price), high_price)
        elif level >= SLACK_LEVEL:
            level, stride = node.budget, 2.0
        else:
            level = min(level * stride, SLACK_LEVEL) if slope > 0 else level / stride
            stride = min(stride**3, 1e3)
    return best_level, best
