"""A branch of the node subproblem, with the node's budget and seats priced instead of enforced.

Let worth(λ) = φ(λ) − charge. For any λ, μ ≥ 0, and any set S that holds the forced items F,

    utility(S) − charge(S) ≤ λ·budget + μ·(seats − |F|) + Σ_F worth(λ) + Σ_free max(0, worth(λ) − μ)

because the shares of S sum to at most the budget, whatever the scheduler. The right side is convex in λ,
and Kelley's cutting planes find its least. To take a free item that it leaves, or the reverse, lowers it
by |worth(λ) − μ|.
"""

import math

from utmax.arrays import Record
from utmax.dual.subproblem.workspace import Workspace, cut_after
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import inline
from utmax.state.water_filling import SLACK_LEVEL, best_use

_MOST_PRICES = 30
_TIED = 1e-300  # the worth of those among equal items that get the last seats
_NEAR_ENOUGH = 0.1  # of the way to pruning: more evaluations for each branch, or more branches


@inline
def relax(node: Record, work: Workspace, free: int, forced: int, level: float) -> tuple[float, float]:
    """The bound at λ = 1 / level and the best μ, and its slope in λ. Leaves worth − μ in `worths`."""
    log_level, price = math.log(level), 1.0 / level
    spare, utility_sum, wanted = node.budget + SHARE_TOLERANCE, 0.0, 0
    for position in range(forced):
        share, utility = best_use(work.items[work.forced[position]], level, log_level)
        utility_sum, spare = utility_sum + utility, spare - share
    bound = utility_sum + price * spare
    for position in range(free):
        share, utility = best_use(work.items[work.free[position]], level, log_level)
        work.worths[position] = work.ranked[wanted] = worth = utility - price * share
        wanted += worth > 0
        bound, spare = bound + max(worth, 0.0), spare - share * (worth > 0)
    seats = node.seats - forced
    if wanted > seats:
        seat_price = cut_after(work.ranked[:wanted], seats)
        bound += seat_price * seats
        for position in range(free):
            seats -= work.worths[position] > seat_price
        for position in range(free):
            worth = work.worths[position]
            work.worths[position] = worth - seat_price
            bound -= min(max(worth, 0.0), seat_price)
            if worth == seat_price and seats > 0:
                work.worths[position], seats = _TIED, seats - 1
            elif 0 < worth <= seat_price:
                spare += best_use(work.items[work.free[position]], level, log_level)[0]
    return bound, spare


@inline
def least_bound(
    node: Record, work: Workspace, free: int, forced: int, level: float, enough: float
) -> tuple[float, float, float]:
    """A bound that is nearly least or at most `enough`, its level, and how far off its price may be.

    `worths` is left as at that level.
    """
    best_level, best, is_last = level, math.inf, False
    low_price = low_bound = low_slope = high_price = high_bound = high_slope = 0.0
    stride = 1.05
    for attempt in range(_MOST_PRICES + 1):
        bound, slope = relax(node, work, free, forced, level)
        if bound < best:
            best_level, best = level, bound
        if is_last or best <= enough:
            break
        if slope < 0:
            low_price, low_bound, low_slope = 1 / level, bound, slope
        else:
            high_price, high_bound, high_slope = 1 / level, bound, slope
        is_last = slope == 0 or (slope > 0 and level >= SLACK_LEVEL) or attempt == _MOST_PRICES - 1
        if low_slope < 0 < high_slope:
            rise = high_bound - low_bound - high_slope * (high_price - low_price)
            price = low_price + rise / (low_slope - high_slope)
            is_last |= best - (low_bound + low_slope * (price - low_price)) < _NEAR_ENOUGH * (best - enough)
            following = 1 / min(max(price, low_price), high_price)
        elif level >= SLACK_LEVEL:
            following, stride = node.budget, 2.0
        else:
            following = min(level * stride, SLACK_LEVEL) if slope > 0 else level / stride
            stride = min(stride**3, 1e3)
        if is_last and level == best_level:
            break
        level = best_level if is_last else following
    return best, best_level, high_price - low_price if low_slope < 0 < high_slope else 0.0
