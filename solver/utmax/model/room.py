"""Whether a node has room for a set of UEs: the one plain statement of the rule. Kernels use `water_fill`.

A node has room if the UEs are at most `max_ues` and their least shares fit its budget. On a planned node
a UE's least share is its `lo`. Round robin gives min(weight·level, hi), so there it is the share at the
lowest level that meets every `lo`. With either scheduler, a UE that leaves never takes room away.
"""

import numpy as np
from numpy.typing import ArrayLike

from utmax.arrays import Flags, Ints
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


def _fit(problem: Problem, links: Ints, position: Ints, nodes: Ints, round_robin: Flags) -> Flags:
    """`position` is where each link's node stands in `nodes`."""
    lo, hi, weight = problem.share_lo[links], problem.share_hi[links], problem.weight[problem.link_ue[links]]
    level = np.zeros(nodes.size)
    np.maximum.at(level, position, (lo - SHARE_TOLERANCE) / weight)
    least = np.where(round_robin[position], np.minimum(weight * level[position], hi), lo)
    room = problem.budget[nodes] + SHARE_TOLERANCE * ~round_robin
    seated = np.bincount(position, minlength=nodes.size) <= problem.max_ues[nodes]
    return np.asarray(seated & (np.bincount(position, least, nodes.size) <= room))
