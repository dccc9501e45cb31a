"""Shares, rates and utility of a given association, from the model's formulas alone.

This is plain numpy and shares no code with the kernels, so it can check what they return.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.model.problem import Problem
from utmax.model.room import nodes_with_room


@dataclass(frozen=True, kw_only=True)
class Allocation:
    """What an association yields. `share`, `rate_mbps` and `ue_utility` are by UE, and 0 for the unserved.

    A node that is not `node_feasible` gets equal shares. `feasible` also needs every link usable,
    every pinned UE served and the handover limit kept.
    """

    share: Floats
    rate_mbps: Floats
    ue_utility: Floats
    node_feasible: Flags
    utility: float
    served_weight: float
    chosen_handovers: int
    feasible: bool


def allocate(problem: Problem, link: ArrayLike, *, equal_shares: bool = False) -> Allocation:
    """Share out every node, given each UE's link or -1. `equal_shares` makes every node round-robin."""
    link_of = np.asarray(link)
    if link_of.shape != (problem.ue_count,):
        raise ValueError(f"link must have one entry for each of the {problem.ue_count} UEs")
    ues = np.flatnonzero(link_of != NONE)
    links = link_of[ues].astype(np.int32)
    if ((link_of < NONE) | (link_of >= problem.link_ue.size)).any() or (problem.link_ue[links] != ues).any():
        raise ValueError("link must give each UE one of its own links, or -1")

    node, weight, peak_mbps = problem.link_node[links], problem.weight[ues], problem.peak_rate_mbps[links]
    lo, hi, beta_mbps = problem.share_lo[links], problem.share_hi[links], problem.beta_mbps[node]

    feasible = nodes_with_room(problem, links, equal_shares=equal_shares)
    round_robin = problem.round_robin | equal_shares
    planned = (feasible & ~round_robin)[node]
    share = _fill(node, weight, planned * beta_mbps / peak_mbps, planned * lo, hi, problem.budget)

    rate_mbps = np.minimum(peak_mbps * share, problem.rate_cap_mbps[links])
    with np.errstate(divide="ignore"):
        utility = weight * (np.log(np.maximum(beta_mbps + rate_mbps, 0.0)) + problem.net_bonus[links])
    feasible[node[np.isneginf(utility)]] = False

    def by_ue(values: Floats) -> Floats:
        spread = np.zeros(problem.ue_count)
        spread[ues] = values
        return spread

    handovers = int(problem.chosen[links].sum())
    return Allocation(
        share=by_ue(share),
        rate_mbps=by_ue(rate_mbps),
        ue_utility=by_ue(utility),
        node_feasible=feasible,
        utility=float(utility.sum()),
        served_weight=float(weight.sum()),
        chosen_handovers=handovers,
        feasible=bool(
            feasible.all()
            and problem.usable[links].all()
            and (link_of[problem.pinned] != NONE).all()
            and (problem.max_handovers is None or handovers <= problem.max_handovers)
        ),
    )


def _fill(node: Ints, weight: Floats, offset: Floats, lo: Floats, hi: Floats, budget: Floats) -> Floats:
    """Shares clip(weight·level − offset, lo, hi) that use up each node's budget, where they can.

    Bitran and Hax's method: find the level as if nothing were clipped, settle the UEs on the side
    that is violated more, and repeat on the rest.
    """
    share = np.empty(node.size)
    left = budget.copy()
    unsettled = np.arange(node.size)
    while unsettled.size:
        # Offsets are taken from each node's least, since one far above the budget would swallow it.
        start = np.full(left.size, np.inf)
        np.minimum.at(start, node, offset / weight)
        above = weight * (offset / weight - start[node])
        spare = left + np.bincount(node, above, left.size)
        wanted = weight * spare[node] / np.bincount(node, weight, left.size)[node] - above
        share[unsettled] = clipped = np.clip(wanted, lo, hi)
        side = np.sign(clipped - wanted)
        settled = (side != 0) & (side == np.sign(np.bincount(node, clipped, left.size) - left)[node])
        settled |= (np.bincount(node, settled, left.size) == 0)[node]
        left -= np.bincount(node, clipped * settled, left.size)
        rest = np.flatnonzero(~settled)
        unsettled, node = unsettled[rest], node[rest]
        weight, offset, lo, hi = weight[rest], offset[rest], lo[rest], hi[rest]
    return share
