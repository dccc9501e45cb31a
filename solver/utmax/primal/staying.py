"""Take back the handovers that gain nothing. A master cannot tell them from staying."""

import numpy as np

from utmax.primal.local_search import LocalSearch
from utmax.state.association import associate
from utmax.state.incumbent import TIE
from utmax.state.run import Run
from utmax.state.unserved import unserved_worth

_BARRED = -1e9


def undo_idle_handovers(run: Run) -> None:
    """Send UEs back to their serving nodes, alone or in chains and cycles, wherever that costs nothing."""
    network, best = run.network, run.incumbent.best
    if best.moves:
        association, bias = associate(network, best.link), np.full(network.links.size + 1, _BARRED)
        bias[best.link], bias[network.ues["present"]] = 0.0, TIE
        local_search, worth = (
            LocalSearch(network, run.clock.stop, 0.5 * TIE),
            unserved_worth(network, 100.0, 100.0),
        )
        local_search.search(association, bias[:-1], worth, local_search.min_gain, apply=True)
        run.incumbent.offer(association)
