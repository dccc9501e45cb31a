"""Take the better of two schemes in each region where they differ."""

import numpy as np
from numpy.typing import NDArray

from utmax.arrays import NONE, Floats, Ints
from utmax.state.association import Association, copy_of, reassociate
from utmax.state.graphs import components
from utmax.state.incumbent import TIE
from utmax.state.network import Network
from utmax.state.unserved import WEIGHT_TOLERANCE


def merge(network: Network, own: Association, rival: Association, handover_price: float = 0.0) -> Ints:
    """Each UE's link. No node is in two regions, so any mix of them fits; the handover limit may not."""
    ues = np.flatnonzero(own.link != rival.link)
    old, new = own.link[ues], rival.link[ues]
    tails = network.links["node"][np.where(old == NONE, new, old)]
    heads = network.links["node"][np.where(new == NONE, old, new)]
    region_of_node = components(network.nodes.size, tails, heads)
    region = region_of_node[tails]

    def total(by_ue: Floats) -> Floats:
        return np.asarray(np.bincount(region, by_ue, network.nodes.size), float)

    served = network.ues["weight"][ues] * ((new != NONE).astype(float) - (old != NONE))
    chosen = np.append(network.chosen, False).astype(float)
    gain = np.bincount(region_of_node, rival.loads["utility"] - own.loads["utility"], network.nodes.size)
    better = gain - handover_price * total(chosen[new] - chosen[old]) > TIE
    for weight in (total(served), total(served * network.ues["attached"][ues])):
        better = np.where(np.abs(weight) > WEIGHT_TOLERANCE, weight > 0, better)
    link = own.link.copy()
    link[ues] = np.where(better[region], new, old)
    return link


def merge_wanted(
    network: Network, own: Association, wanted: NDArray[np.float32], handover_price: float
) -> Association:
    """Round the averaged Lagrangian solutions, `wanted` by link, and take that in each region where it gains.

    This finds the groups of moves of which no single one pays.
    """
    ue, rounding = network.links["ue"], own.link.copy()
    mostly = np.flatnonzero(wanted > 0.5)
    mostly = mostly[wanted[mostly] > np.append(wanted, 0.0)[own.link[ue[mostly]]]]
    rounding[ue[mostly]] = mostly
    rival = copy_of(own)
    reassociate(network, rival, rounding, np.zeros(rounding.size))
    reassociate(network, rival, merge(network, own, rival, handover_price), np.zeros(rounding.size))
    return rival
