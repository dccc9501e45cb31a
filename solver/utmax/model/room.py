"""Whether a node has room for a set of UEs: the one plain statement of the rule. Kernels use `water_fill`.

A node has room if the UEs are at most `max_ues` and their least shares fit its budget. On a planned node
a UE's least share is its `lo`. Round robin gives min(weight·level, hi), so there it is the share at the
lowest level that meets every `lo`. With either scheduler, a UE that leaves never takes room away.
"""

import numpy as np
from numpy.typing import ArrayLike

from utmax.arrays import Flags, Floats, Ints
from utmax.model.problem import SHARE_TOLERANCE, Problem


def has_room(problem: Problem, links: ArrayLike) -> bool:
    """Whether the node that all `links` lead to can serve them together."""
    members = np.asarray(links, np.int32)
    nodes = problem.link_node[members[:1]]
    return bool(_fit(problem, members, np.zeros_like(members), nodes, problem.round_robin[nodes]).all())


def nodes_with_room(problem: Problem, links: Ints, *, equal_shares: bool = False) -> Flags:
    """For each node: whether it can serve those of `links` that lead to it."""
    nodes = np.arange(problem.node_count, dtype=np.int32)
    return _fit(problem, links, problem.link_node[links], nodes, problem.round_robin | equal_shares)


def least_load(node: Ints, lo: Floats, hi: Floats, weight: Floats, round_robin: Flags) -> Floats:
    """For each node: the sum of its UEs' least shares. `round_robin` is by node, and the rest by UE."""
    level = np.zeros(round_robin.size)
    np.maximum.at(level, node, (lo - SHARE_TOLERANCE) / weight)
    least = np.where(round_robin[node], np.minimum(weight * level[node], hi), lo)
    return np.asarray(np.bincount(node, least, round_robin.size), np.float64)


def _fit(problem: Problem, links: Ints, position: Ints, nodes: Ints, round_robin: Flags) -> Flags:
    """`position` is where each link's node stands in `nodes`."""
    lo, hi, weight = problem.share_lo[links], problem.share_hi[links], problem.weight[problem.link_ue[links]]
    room = problem.budget[nodes] + SHARE_TOLERANCE * ~round_robin
    seated = np.bincount(position, minlength=nodes.size) <= problem.max_ues[nodes]
    return np.asarray(seated & (least_load(position, lo, hi, weight, round_robin) <= room))
