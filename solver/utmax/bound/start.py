"""First prices for the UEs, read off the labels of the search."""

import math

import numpy as np

from utmax.arrays import NONE, Floats
from utmax.compiled import kernel
from utmax.search.chains import Search

_WIDEST_MARGIN = 2.0  # for each unit of weight


@kernel
def prices_from_labels(search: Search) -> Floats:
    """Each UE's price, midway between the most its own node would pay and the most another would."""
    network, labels = search.network, search.labels
    prices = np.empty(network.ues.size)
    for index in range(prices.size):
        ue, label = network.ues[index], labels.ues[index]
        rival = labels.unserved_worth[index] if label.node != NONE else math.inf
        for link in network.ue_links[ue.start : ue.stop]:
            node = network.links[link].node
            if node != label.node:
                rival = max(rival, search.exchange.quotes[link].worth - labels.stations[node].gate)
        margin = min(max(-label.gain - rival, 0.0), _WIDEST_MARGIN * ue.weight)
        prices[index] = -label.gain - 0.5 * margin
    return prices
