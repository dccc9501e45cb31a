"""Problems with fixed budgets and peak rates, which `utmax` can solve and bound. Their nodes are radios.

The SSIDs of a radio become one node with the sum of their seats and the most generous of their limits, and
a UE's links to them one link with the best rate and the best bonus. Where the limits differ the node is
water-filled, which no scheduler beats. So every real scheme is one of the fixed problem, and worth no more.

With whole budgets and no interference this is a relaxation of shared air, and its bound holds there: under
either scheduler, more budget or a higher peak rate lowers no UE's rate and makes no node infeasible.
"""

from dataclasses import dataclass

import numpy as np

from asra.planning.air.packing import radio_budgets
from asra.planning.air.sharing import Sharing
from utmax import Problem
from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.model.problem import NO_LIMIT


@dataclass(frozen=True)
class Fixed:
    problem: Problem
    origin: Ints
    """For each of its links: the best of the links that it stands for."""

    def real_links(self, link: Ints) -> Ints:
        return np.append(self.origin, NONE)[link].astype(np.int32)


def relax(sharing: Sharing, problem: Problem) -> Fixed:
    """Every radio has the air to itself."""
    if len(sharing.radios) == problem.node_count:
        return Fixed(problem, np.arange(problem.link_ue.size, dtype=np.int32))
    whole = np.ones(len(sharing.radios))
    return freeze(
        sharing, problem, whole, problem.peak_rate_mbps, problem.net_bonus, problem.usable, problem.pinned
    )


def freeze(
    sharing: Sharing,
    problem: Problem,
    airtime: Floats,
    peak_rate_mbps: Floats,
    bonus: Floats,
    usable: Flags,
    pinned: Flags | bool = False,
) -> Fixed:
    """Each radio has this airtime, and each `usable` link this rate and this bonus, margin included."""
    of_node, count = sharing.radios.of_node, len(sharing.radios)
    links = np.flatnonzero(usable)
    ue, node = problem.link_ue[links], problem.link_node[links]
    key = ue.astype(np.intp) * count + of_node[node]
    merit = np.log(peak_rate_mbps[links]) + bonus[links]
    if problem.max_handovers is not None:
        merit[problem.chosen[links]] -= merit.max(initial=0) - merit.min(initial=0) + 1
    order = np.lexsort((problem.chosen[links], -merit, key))
    links, first = links[order], np.flatnonzero(np.diff(key[order], prepend=NONE))
    origin = links[first]

    def over_ssids(best: np.ufunc, values: Floats) -> Floats:
        """With one more node, on which the UEs that must leave theirs start."""
        result = np.append(np.empty(count), 1.0)
        result[of_node] = values
        best.at(result, of_node, values)
        return result

    limits = (problem.beta_mbps, problem.min_share, problem.max_share)
    alike = np.all(
        [over_ssids(np.minimum, limit) == over_ssids(np.maximum, limit) for limit in limits], axis=0
    )
    seats = np.minimum(problem.max_ues, np.bincount(node, minlength=problem.node_count))
    demand_mbps = problem.demand_mbps.copy()
    np.maximum.at(
        demand_mbps, ue[order], np.where(alike[of_node[node[order]]], 0.0, problem.rate_cap_mbps[links])
    )
    serving = np.where(problem.can_stay, np.append(of_node, NONE)[problem.serving_node], count)
    fixed = Problem(
        problem.link_ue[origin],
        of_node[problem.link_node[origin]],
        np.maximum.reduceat(peak_rate_mbps[links], first),
        ue_count=problem.ue_count,
        node_count=count + 1,
        bonus=np.maximum.reduceat(bonus[links], first),
        weight=problem.weight,
        demand_mbps=demand_mbps,
        min_rate_mbps=problem.min_rate_mbps,
        serving_node=np.where(problem.serving_node == NONE, NONE, serving),
        pinned=pinned,
        budget=np.append(np.minimum(airtime, 1.0) * radio_budgets(sharing, problem), 0.0),
        beta_mbps=over_ssids(np.maximum, problem.beta_mbps),
        min_share=over_ssids(np.minimum, problem.min_share),
        max_share=over_ssids(np.maximum, problem.max_share),
        max_ues=np.minimum(np.bincount(of_node, seats, count + 1), NO_LIMIT),
        round_robin=alike & (over_ssids(np.maximum, problem.round_robin.astype(np.float64)) > 0),
        max_handovers=problem.max_handovers,
    )
    return Fixed(fixed, origin.astype(np.int32))
