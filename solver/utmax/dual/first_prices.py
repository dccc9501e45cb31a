"""First prices for the UEs, read off the labels of the search."""

import math

import numpy as np

from utmax.arrays import NONE, Floats
from utmax.native.compiled import kernel, step
from utmax.primal.chains import Search


@kernel
def prices_from_labels(search: Search, widest: float) -> Floats:
    """Each UE's price, midway between the most its own node would pay and the most another would.

    The two are taken to be at most `widest` apart for each unit of weight.
    """
    network, labels = search.network, search.labels
    prices = np.empty(network.ues.size)
    for index in range(prices.size):
        ue, label = network.ues[index], labels.ues[index]
        rival = labels.unserved_worth[index] if label.node != NONE else math.inf
        for link in network.ue_links[ue.start : ue.stop]:
            node = network.links[link].node
            if node != label.node and _meets_floor(search, link):
                rival = max(rival, search.exchange.values[link].worth - labels.nodes[node].gate)
        prices[index] = -label.gain - 0.5 * min(max(-label.gain - rival, 0.0), widest * ue.weight)
    return prices


@step
def _meets_floor(search: Search, index: int) -> bool:
    """Whether a link's floor fits on its node as that is now."""
    link = search.network.links[index]
    node = search.network.nodes[link.node]
    if node.round_robin:
        return bool(link.weight * search.association.loads[link.node].level >= link.lo)
    return bool(search.exchange.margins[link.node].sum_lo + link.lo <= node.budget)
