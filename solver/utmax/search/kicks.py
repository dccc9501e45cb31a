"""Leave a local optimum: give one node a whole new set of UEs, repair the rest, and keep it if it gains."""

import numpy as np

from utmax.arrays import NONE, Flags, Ints
from utmax.bench import Benched, weigh
from utmax.search.chains import improve
from utmax.search.climber import Climber
from utmax.seating import Seating, reseat, total_utility

_HOLD = 1e7  # a bias that keeps the new set in place while the rest is repaired


class Kicker:
    """Changes `seating` in place. Chosen handovers cost `handover_price`."""

    def __init__(self, climber: Climber, seating: Seating, handover_price: float) -> None:
        self.seating, self._handover_price, self._stop = seating, handover_price, climber.stop
        self._search = climber.climb(seating, handover_price)
        self._claim = np.zeros(self.seating.link.size)
        self._score = self._measure()

    def kick(self, node: int, wanted: Flags) -> bool:
        """Seat the UEs whose links at `node` are `wanted`. Returns whether the scheme is now better."""
        network, bias = self._search.network, self._search.exchange.bias
        at_node = slice(network.nodes["start"][node], network.nodes["stop"][node])
        links, ues = np.arange(at_node.start, at_node.stop, dtype=np.int32), network.links["ue"][at_node]
        before, target = self.seating.link.copy(), self.seating.link.copy()
        takes = wanted[at_node] | network.ues["pinned"][ues]
        target[ues] = np.where(takes, links, np.where(before[ues] == links, NONE, before[ues]))

        usual = bias[at_node].copy()
        bias[at_node] += np.where(takes, _HOLD, -_HOLD)
        self._settle(reseat(network, self.seating, target, self._claim))
        bias[at_node] = usual
        self._settle(np.array([node], np.int32))

        (benched, utility), (old_benched, old_utility) = self._measure(), self._score
        better = benched.beats(old_benched) or (benched.equals(old_benched) and utility > old_utility + 1e-9)
        if not better:
            self._settle(reseat(network, self.seating, before, self._claim))
        self._score = self._measure()
        return better

    def _settle(self, changed: Ints) -> None:
        improve(self._search, changed, self._stop)

    def _measure(self) -> tuple[Benched, float]:
        seating = self.seating
        utility = total_utility(seating) - self._handover_price * float(seating.handovers[0])
        return weigh(self._search.network, seating.link == NONE), utility
