"""PRMAX and APMAX: each UE in turn takes its strongest link that keeps the node feasible."""

import numpy as np

from utmax.arrays import NONE, Floats, Ints
from utmax.model.problem import Problem
from utmax.native.compiled import kernel
from utmax.state.association import Association, associate, members_of, move
from utmax.state.network import Network, Origin
from utmax.state.water_filling import share_at


def strongest_first(problem: Problem, network: Network, origin: Origin, *, aps_first: bool) -> Ints:
    """Each UE's link in the network, or -1. Pinned UEs go first, then the rest in input order."""
    ue, power_dbm = network.links["ue"], problem.power_dbm[origin.link]
    tier = 2 * ue + (aps_first & ~problem.is_ap[problem.link_node[origin.link]])
    # A power cannot be compared with a rate, so one link without a power puts its rivals on rates too.
    by_rate = np.bincount(tier, np.isnan(power_dbm))[tier] > 0
    strength = np.where(by_rate, problem.peak_rate_mbps[origin.link], power_dbm)
    preference = np.lexsort((origin.link, -strength, tier)).astype(np.int32)
    turns = np.lexsort((origin.ue, ~network.ues["pinned"])).astype(np.int32)
    association = associate(network, np.full(turns.size, NONE, np.int32))
    _take_turns(network, association, turns, preference, np.zeros((network.nodes.size, 2)))
    return association.link


@kernel
def _take_turns(
    network: Network, association: Association, turns: Ints, preference: Ints, needs: Floats
) -> None:
    """`needs` has for each node the least level that meets every floor, and the load at that level."""
    for ue in turns:
        for index in preference[network.ues[ue].start : network.ues[ue].stop]:
            link = network.links[index]
            node, level, load = network.nodes[link.node], needs[link.node, 0], needs[link.node, 1]
            if association.loads[link.node].count == node.seats:
                continue
            if link.lo / link.weight > level:
                level, load = link.lo / link.weight, 0.0
                for member in members_of(network, association, link.node):
                    load += share_at(network.links[member], True, level)
            load += share_at(link, True, level)
            if load <= node.budget:
                needs[link.node, 0], needs[link.node, 1] = level, load
                move(network, association, ue, index)
                break
