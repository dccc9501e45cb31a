"""Run the chain search from Python."""

import numpy as np

from utmax.arrays import Flags, Floats
from utmax.bench import unserved_worth
from utmax.network import Network
from utmax.search.chains import Search, improve
from utmax.search.exchange import open_exchange
from utmax.search.labels import blank_labels
from utmax.seating import Seating

# For each unit of weight. They only steer the search: a chain is judged by the weight it truly serves.
ATTACHED_PENALTY = 1e5
OTHER_PENALTY = 1e3


class Climber:
    """Holds the search's working arrays, so that it can be run many times."""

    def __init__(self, network: Network, stop: Flags) -> None:
        self.network, self._stop = network, stop
        self._exchange = open_exchange(network)
        self._labels = blank_labels(network, np.empty(network.ues.size))
        self._worth = unserved_worth(network, ATTACHED_PENALTY, OTHER_PENALTY)

    def toll(self, price: float) -> Floats:
        """The bias that charges each chosen handover."""
        return np.where(self.network.chosen, -price, 0.0)

    def climb(
        self, seating: Seating, min_gain: float, bias: Floats | float = 0.0, worth: Floats | None = None
    ) -> Search:
        """Apply chains that gain more than `min_gain`, with `bias` on links and `worth` for the unserved."""
        return self._run(seating, min_gain, bias, worth, apply=True)

    def label(self, seating: Seating, min_gain: float, bias: Floats | float, worth: Floats | None) -> Search:
        """Compute the labels, and move nobody."""
        return self._run(seating, min_gain, bias, worth, apply=False)

    def _run(
        self, seating: Seating, min_gain: float, bias: Floats | float, worth: Floats | None, *, apply: bool
    ) -> Search:
        self._exchange.bias[:] = bias
        self._labels.unserved_worth[:] = self._worth if worth is None else worth
        search = Search(self.network, seating, self._exchange, self._labels, min_gain, apply)
        improve(search, np.arange(self.network.nodes.size, dtype=np.int32), self._stop)
        return search
