"""The solver's and the checker's bounds on nodes of up to 200 links, against an enumeration.

    python -m tests.planning.large_nodes 300

The UEs are copies of a few kinds, so an association is known by how many of each kind each node has.
"""

import itertools
import sys

import numpy as np

import utmax
from asra.planning.checker import proved_bound

PER_KIND = ("weight", "demand_mbps", "min_rate_mbps")


def random_kinds(seed):
    """Two nodes, and two or three kinds of UE that hear both. `peak` is by node and kind."""
    draw = np.random.default_rng(seed)
    kinds = 2 + seed % 2
    copies = draw.integers(2, (100, 100) if kinds == 2 else (50, 20, 8))
    return {
        "copies": copies,
        "peak": np.exp(draw.uniform(1, 5, (2, kinds))),
        "weight": draw.choice([1.0, 1.0, 2.0, 4.0], kinds),
        "demand_mbps": draw.choice([np.inf, np.inf, 0.1, 0.4, 2], kinds),
        "min_rate_mbps": draw.choice([0, 0, 0, 0.1, 0.5], kinds),
        "beta_mbps": np.full(2, draw.choice([0, 0, 1, -0.1])),
        "min_share": draw.choice([0.001, 0.001, 0.01, 0.03], 2),
        "max_ues": draw.choice([1000, 1000, 64, 20], 2),
        "round_robin": draw.random(2) < 0.4,
    }


def node_utilities(net, node):
    """By the number of UEs of each kind; −inf where they do not fit. The level is found by bisection."""
    count = np.stack(np.meshgrid(*map(np.arange, net["copies"] + 1), indexing="ij"), axis=-1)
    peak, beta, weight = net["peak"][node], net["beta_mbps"][node], net["weight"]
    lo = np.maximum(net["min_share"][node], np.maximum(net["min_rate_mbps"], -1.01 * beta) / peak)
    hi = np.maximum(lo, np.minimum(1, net["demand_mbps"] / peak))
    floor, offset = (0, 0) if net["round_robin"][node] else (lo, beta / peak)
    level, step = np.full((*count.shape[:-1], 1), -1.0), 2.0
    for _ in range(48):
        load = (count * np.clip(weight * (level + step) - offset, floor, hi)).sum(axis=-1, keepdims=True)
        level, step = level + step * (load <= 1), step / 2
    share = np.clip(weight * level - offset, floor, hi)
    fits = ((count * share).sum(axis=-1) <= 1 + 1e-9) & (count.sum(axis=-1) <= net["max_ues"][node])
    fits &= ((count == 0) | (share >= lo - 1e-9)).all(axis=-1)
    rate = np.minimum(peak * np.maximum(share, lo), np.maximum(net["demand_mbps"], -1.01 * beta))
    return np.where(fits, (count * weight * np.log(beta + rate)).sum(axis=-1), -np.inf)


def best_by_weight(net):
    """The highest utility for each weight that can be served."""
    first, second = node_utilities(net, 0), node_utilities(net, 1)
    both = np.full(first.shape, -np.inf)
    for count in np.argwhere(np.isfinite(first)):
        total = both[tuple(slice(taken, None) for taken in count)]
        np.maximum(total, first[tuple(count)] + second[tuple(map(slice, total.shape))], out=total)
    weights = np.array(list(itertools.product(*map(range, both.shape)))) @ net["weight"]
    best = np.full(int(weights.max()) + 1, -np.inf)
    np.maximum.at(best, weights.astype(int), both.ravel())
    return best


def false_claims(seed, time_limit_s=0.3):
    net = random_kinds(seed)
    kind = np.arange(len(net["copies"])).repeat(net["copies"])
    problem = utmax.Problem(
        np.arange(kind.size).repeat(2),
        np.tile([0, 1], kind.size),
        net["peak"].T[kind].ravel(),
        **{name: net[name][kind] for name in PER_KIND},
        **{name: net[name] for name in ("beta_mbps", "min_share", "max_ues", "round_robin")},
    )
    result = utmax.solve(problem, utmax.Options(gap=0, time_limit_s=time_limit_s, certificate=True))
    best = best_by_weight(net)
    checked = proved_bound(problem, result.link != -1, result.ue_prices, result.handover_price)
    claims = {
        "upper_bound": result.upper_bound >= best[round(result.served_weight)] - 1e-9 * kind.size,
        "checker": checked >= best[round(result.served_weight)],
        "served_weight_bound": result.served_weight_bound >= np.flatnonzero(np.isfinite(best))[-1] - 1e-9,
        "enumeration": result.utility <= best[round(result.served_weight)] + 1e-8 * kind.size,
    }
    return [name for name, holds in claims.items() if not holds]


if __name__ == "__main__":
    utmax.warm_up()
    false = {seed: claims for seed in range(int(sys.argv[1])) if (claims := false_claims(seed))}
    sys.exit(f"false claims: {false}" if false else 0)
