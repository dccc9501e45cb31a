"""An upper bound on utility from prices alone, in plain numpy that shares no code with the solver's kernels.

Charge each UE a price u, and each chosen handover ν ≥ 0. For every feasible scheme,

    utility ≤ Σ u over the UEs served + ν·max_handovers + Σ over nodes of (its utility − its UEs' charges)

Each term is bounded by its maximum, as if the nodes could choose their UEs independently. For any λ ≥ 0,

    a node's term ≤ λ·budget + Σ over its UEs of worth(λ)
    worth(λ)      = max over lo ≤ y ≤ hi of weight·(ln(β + rate) + bonus) − charge − λ·y

because its shares y sum to at most its budget, whatever its scheduler. The node's possible sets of UEs are
split into *cases*, and each case gets its own λ. Any prices, cases and λ give a true bound. The choice of
cases and the search for λ only make it tight, so an audit can skip them. This is Lagrangian relaxation;
docs/certificate.md has the details.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from utmax import Problem
from utmax.arrays import NONE, Flags, Floats

Indices = NDArray[np.intp]

_SHARE_TOLERANCE = 2e-9  # twice the model's
_ROUNDING = 1e-12  # of the size of the terms; a double is exact to 1e-16
_LARGE_SHARE = 0.3
_ENUMERATED_UES = 6
_MOST_ENTRIES = 1_000_000
_GRID_POINTS, _MOST_GRIDS, _FINE_SPACING = 32, 60, 1e-5


class _Node(NamedTuple):
    """One node, and an entry for each of its usable links. `charge` is net of the link's bonus."""

    weight: Floats
    peak_mbps: Floats
    cap_mbps: Floats
    lo: Floats
    hi: Floats
    charge: Floats
    large: Flags
    beta_mbps: float
    budget: float
    seats: int
    round_robin: bool

    def profit(self, share: Floats) -> Floats:
        rate_mbps = np.minimum(self.peak_mbps * share, self.cap_mbps)
        return np.asarray(self.weight * np.log(self.beta_mbps + rate_mbps) - self.charge)

    def worth(self, prices: Floats) -> tuple[Floats, Floats]:
        """worth(λ), and the share at which it is reached: a row for each λ."""
        share = np.clip(self.weight / prices[:, None] - self.beta_mbps / self.peak_mbps, self.lo, self.hi)
        return self.profit(share) - prices[:, None] * share, share


def proved_bound(problem: Problem, served: Flags, ue_prices: Floats, handover_price: float) -> float:
    """No feasible scheme that serves as much weight as `served`, of attached UEs and of others, has more.

    It is infinite for prices that prove nothing.
    """
    links = np.flatnonzero(problem.usable & ~(problem.chosen & (problem.max_handovers == 0)))
    links = links[np.argsort(problem.link_node[links], kind="stable")]
    handovers = problem.ue_count if problem.max_handovers is None else problem.max_handovers
    with np.errstate(all="ignore"):
        charge = ue_prices[problem.link_ue] + handover_price * problem.chosen
        charge -= problem.weight[problem.link_ue] * problem.net_bonus
        bound = _most_paid(problem, served, ue_prices) + handover_price * handovers
        bound += _ROUNDING * (np.abs(charge[links]).sum() + handover_price * handovers + problem.weight.sum())
        for own in np.split(links, np.flatnonzero(np.diff(problem.link_node[links])) + 1):
            bound += _most_profit(_node_of(problem, own, charge[own])) if own.size else 0.0
    return float(bound) if handover_price >= 0 and math.isfinite(bound) else math.inf


def _most_paid(problem: Problem, served: Flags, prices: Floats) -> float:
    """Σ u ≤ τ·(weight served) + Σ max(0, u − τ·weight), for any τ. Pinned UEs always pay."""
    free = (np.bincount(problem.link_ue[problem.usable], minlength=problem.ue_count) > 0) & ~problem.pinned
    total = prices[problem.pinned].sum() + _ROUNDING * np.abs(prices[problem.pinned]).sum()
    for group in (free & (problem.serving_node != NONE), free & (problem.serving_node == NONE)):
        if (served & group).any():
            price, weight = prices[group], problem.weight[group]
            served_weight = weight[served[group]].sum()
            dearest = np.argsort(-price / weight)
            last = dearest[np.searchsorted(np.cumsum(weight[dearest])[:-1], served_weight)]
            tau = price[last] / weight[last]
            total += tau * served_weight + np.maximum(price - tau * weight, 0).sum()
            total += _ROUNDING * (abs(tau) * weight.sum() + np.abs(price).sum())
    return float(total)


def _node_of(problem: Problem, links: Indices, charge: Floats) -> _Node:
    node, hi = problem.link_node[links[0]], problem.share_hi[links]
    seats, round_robin = min(int(problem.max_ues[node]), links.size), bool(problem.round_robin[node])
    return _Node(
        weight=problem.weight[problem.link_ue[links]],
        peak_mbps=problem.peak_rate_mbps[links],
        cap_mbps=problem.rate_cap_mbps[links],
        lo=problem.share_lo[links],
        hi=hi,
        charge=charge,
        large=hi >= min(problem.max_share[node], _LARGE_SHARE * problem.budget[node]),
        beta_mbps=problem.beta_mbps[node],
        # On a round-robin node every UE may fall short of its `lo` by the tolerance.
        budget=problem.budget[node] + _SHARE_TOLERANCE * (seats if round_robin else 1),
        seats=seats,
        round_robin=round_robin,
    )


def _most_profit(node: _Node) -> float:
    """First by head count alone; then also enumerating the UEs that are most in doubt, for their size."""
    enumerated = np.zeros(node.weight.size, np.bool_)
    first_bound, price = _highest_case(node, enumerated)
    (worth,), (share,) = node.worth(np.array([price]))
    doubt = share**2 / (np.abs(worth) + 1e-3 * node.weight)
    enumerated[np.argsort(-doubt, kind="stable")[:_ENUMERATED_UES]] = True
    return min(first_bound, _highest_case(node, enumerated)[0])


def _highest_case(node: _Node, enumerated: Flags) -> tuple[float, float]:
    """A case is a subset of the enumerated UEs, and a number of the other large UEs: it takes the best.

    Small UEs that are worth something fill the seats that are left.
    """
    large, small = node.large & ~enumerated, ~node.large & ~enumerated
    subsets = (np.arange(2 ** enumerated.sum())[:, None] >> np.arange(enumerated.sum())) & 1
    heads = np.arange(min(large.sum(), node.seats) + 1)
    subset, count = np.nonzero(subsets.sum(axis=1)[:, None] + heads <= node.seats)
    seats_left = np.minimum(node.seats - subsets.sum(axis=1)[subset] - count, small.sum())

    def bounds_at(prices: Floats) -> Floats:
        worth = node.worth(prices)[0]
        return np.asarray(
            (prices[:, None] * node.budget + worth[:, enumerated] @ subsets.T)[:, subset]
            + _sums_of_highest(worth[:, large])[:, count]
            + _sums_of_highest(np.maximum(worth[:, small], 0))[:, seats_left]
        )

    bound = np.full(count.size, np.inf)
    if node.round_robin and count.size * node.weight.size <= _MOST_ENTRIES:
        bound = _round_robin_bounds(node, enumerated, subsets[subset], count)
    return _search_prices(bounds_at, bound, node.weight.mean())


def _round_robin_bounds(node: _Node, enumerated: Flags, taken: Indices, count: Indices) -> Floats:
    """A share is min(weight·level, hi), and more UEs, or heavier ones, only lower the level.

    So a case's level is at most that of the UEs `taken`, with `count` that are as light as any large one.
    """
    large, small = node.large & ~enumerated, ~node.large & ~enumerated
    members = np.column_stack([taken, count])
    weight = np.append(node.weight[enumerated], node.weight[large].min(initial=node.weight.max()))
    hi = np.append(node.hi[enumerated], node.hi[large].min(initial=1))
    # Guess which members have `hi`, and share out the rest. The right guess gives the highest level.
    at_hi = (hi / weight)[:, None] <= np.append(0, hi / weight)
    spare, sharing = node.budget - (members * hi) @ at_hi, (members * weight) @ ~at_hi
    level = np.where((sharing == 0) & (spare == 0), np.inf, spare / sharing).max(axis=1, keepdims=True)

    share = np.minimum(node.weight * level, node.hi)
    profit = np.where(share >= node.lo - _SHARE_TOLERANCE, node.profit(np.maximum(share, node.lo)), -np.inf)
    return np.asarray(
        profit[:, enumerated].sum(axis=1, where=taken == 1)
        + _sums_of_highest(profit[:, large])[np.arange(count.size), count]
        + np.maximum(profit[:, small], 0).sum(axis=1)
    )


def _sums_of_highest(values: Floats) -> Floats:
    """Column n has the sum of each row's n highest values."""
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(np.sort(values, axis=1)[:, ::-1], axis=1, out=sums[:, 1:])
    return sums


def _search_prices(bounds_at: Callable[[Floats], Floats], bound: Floats, scale: float) -> tuple[float, float]:
    """Lower each case's `bound` on ever finer grids of ln λ. Returns the highest case's bound, and its λ."""
    centre, radius = np.full(bound.size, math.log(scale) + 2), np.full(bound.size, 18.0)
    highest = 0
    for _ in range(_MOST_GRIDS):
        grid = centre[highest] + radius[highest] * np.linspace(-1, 1, _GRID_POINTS)
        table, spacing = bounds_at(np.exp(grid)), grid[1] - grid[0]
        bound, best = np.minimum(bound, table.min(axis=0)), table.argmin(axis=0)
        bracketed = (best > 0) & (best < _GRID_POINTS - 1) & (spacing < radius)
        bracketed[highest] = True
        centre[bracketed], radius[bracketed] = grid[best[bracketed]], spacing
        highest = int(bound.argmax())
        if radius[highest] < _FINE_SPACING:
            break
    return float(bound[highest]), math.exp(centre[highest])
