"""Run the chain search from Python."""

import numpy as np

from utmax.arrays import Flags, Floats
from utmax.primal.chains import Search, correct_labels
from utmax.primal.exchange import open_exchange
from utmax.primal.labels import blank_labels
from utmax.state.association import Association
from utmax.state.network import Network
from utmax.state.unserved import unserved_worth

# For each unit of weight. They only steer the search: a chain is judged by the weight it truly serves.
ATTACHED_PENALTY = 1e5
OTHER_PENALTY = 1e3
_STAYING_BONUS = 1.25  # times the least gain, so that a handover that gains nothing is taken back


class LocalSearch:
    """Holds the search's working arrays, so that it can be run many times. Gains below `min_gain` are left.

    The `Search` that a run returns is good until the next run.
    """

    def __init__(self, network: Network, stop: Flags, min_gain: float) -> None:
        self.network, self.stop, self.min_gain = network, stop, min_gain
        self._exchange = open_exchange(network)
        self._labels = blank_labels(network, np.empty(network.ues.size))
        self._worth = unserved_worth(network, ATTACHED_PENALTY, OTHER_PENALTY)

    def improve(
        self, association: Association, handover_price: float = 0.0, *, min_gain: float = 0.0
    ) -> Search:
        """Apply every chain that gains, with a price on chosen handovers."""
        least = max(min_gain, self.min_gain)
        return self.search(association, self._handover_bias(handover_price), self._worth, least, apply=True)

    def label(self, association: Association, handover_price: float, worth: Floats) -> Search:
        """Compute the labels, and move nobody."""
        return self.search(
            association, self._handover_bias(handover_price), worth, self.min_gain, apply=False
        )

    def search(
        self, association: Association, bias: Floats, worth: Floats, min_gain: float, *, apply: bool
    ) -> Search:
        """`bias` is added to each link's utility, and `worth` is that of each UE if it is unserved."""
        self._exchange.bias[:] = bias
        self._labels.unserved_worth[:] = worth
        search = Search(self.network, association, self._exchange, self._labels, min_gain, apply)
        correct_labels(search, np.arange(self.network.nodes.size, dtype=np.int32), self.stop)
        return search

    def _handover_bias(self, handover_price: float) -> Floats:
        return np.multiply(
            self.network.chosen, -(handover_price + _STAYING_BONUS * self.min_gain), dtype=float
        )
