"""A fixed problem's bound for the weights that a scheme on shared air serves.

The solver's bound holds for the weights that it serves itself, and with less air fewer UEs may fit. For any
prices λ ≥ 0 on the nodes, a scheme is worth at most Σ λ·budget plus, for each UE that it serves, the best
φ(λ) of that UE's links. Over the sets of UEs of a given weight, that sum is at most a fractional knapsack's.
"""

import numpy as np

import utmax
from asra.planning.air.search import served_weights
from asra.planning.association import Association
from utmax.arrays import Floats, Ints
from utmax.model.problem import SHARE_TOLERANCE


def bound_for(problem: utmax.Problem, result: utmax.Result, link: Ints) -> float:
    """On the utility of the problem's schemes that serve the same weights as `link` does."""
    weights = served_weights(problem, link)
    if weights == served_weights(problem, result.link):
        assert result.upper_bound is not None
        return result.upper_bound
    prices = Association(problem, result.link, result.share, result.rate_mbps).prices()
    return min(_bound_at_prices(problem, price, weights[1]) for price in (prices, 0 * prices))


def _bound_at_prices(problem: utmax.Problem, price: Floats, served_weight: float) -> float:
    ue, node, peak_mbps = problem.link_ue, problem.link_node, problem.peak_rate_mbps
    weight, beta_mbps = problem.weight[ue], problem.beta_mbps[node]
    with np.errstate(divide="ignore"):
        share = np.clip(weight / price[node] - beta_mbps / peak_mbps, problem.share_lo, problem.share_hi)
        worth = np.log(beta_mbps + np.minimum(peak_mbps * share, problem.rate_cap_mbps)) + problem.net_bonus
    best = np.full(problem.ue_count, -np.inf)
    np.maximum.at(best, ue[problem.usable], (worth - price[node] * share / weight)[problem.usable])
    order = np.argsort(-best)[: np.count_nonzero(np.isfinite(best))]
    before = np.cumsum(problem.weight[order]) - problem.weight[order]
    taken = np.clip(served_weight - before, 0.0, problem.weight[order])
    return float(price @ (problem.budget + SHARE_TOLERANCE) + taken @ best[order])
