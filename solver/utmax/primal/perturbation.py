"""Leave a local optimum: give one node a whole new set of UEs, repair the rest, and keep it if it gains."""

import numpy as np

from utmax.arrays import NONE, Flags, Ints
from utmax.primal.chains import correct_labels
from utmax.primal.local_search import LocalSearch
from utmax.state.association import Association, reassociate, total_utility
from utmax.state.unserved import UnservedWeight, weigh

_HOLD = 1e7  # a bias that keeps the new set in place while the rest is repaired


class Perturbation:
    """Changes `association` in place. Chosen handovers cost `handover_price`."""

    def __init__(self, local_search: LocalSearch, association: Association, handover_price: float) -> None:
        self.association, self._handover_price, self._stop = association, handover_price, local_search.stop
        self._search = local_search.improve(association, handover_price)
        self._claim = np.zeros(self.association.link.size)
        self._score = self._measure()

    def perturb(self, node: int, wanted: Flags) -> bool:
        """Seat the UEs whose links at `node` are `wanted`. Returns whether the scheme is now better."""
        network, bias = self._search.network, self._search.exchange.bias
        at_node = slice(network.nodes["start"][node], network.nodes["stop"][node])
        links, ues = np.arange(at_node.start, at_node.stop, dtype=np.int32), network.links["ue"][at_node]
        before, target = self.association.link.copy(), self.association.link.copy()
        takes = wanted[at_node] | network.ues["pinned"][ues]
        target[ues] = np.where(takes, links, np.where(before[ues] == links, NONE, before[ues]))

        usual = bias[at_node].copy()
        bias[at_node] += np.where(takes, _HOLD, -_HOLD)
        self._settle(reassociate(network, self.association, target, self._claim))
        bias[at_node] = usual
        self._settle(np.array([node], np.int32))

        (unserved, utility), (old_unserved, old_utility) = self._measure(), self._score
        better = unserved.beats(old_unserved) or (
            unserved.equals(old_unserved) and utility > old_utility + 1e-9
        )
        if not better:
            self._settle(reassociate(network, self.association, before, self._claim))
        self._score = self._measure()
        return better

    def _settle(self, changed: Ints) -> None:
        correct_labels(self._search, changed, self._stop)

    def _measure(self) -> tuple[UnservedWeight, float]:
        association = self.association
        utility = total_utility(association) - self._handover_price * float(association.handovers[0])
        return weigh(self._search.network, association.link == NONE), utility
