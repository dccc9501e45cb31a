"""Take back the handovers that gain nothing. A master cannot tell them from staying."""

import numpy as np

from utmax.bench import unserved_worth
from utmax.ledger import TIE
from utmax.run import Run
from utmax.search.climber import Climber
from utmax.seating import seat

_BARRED = -1e9


def undo_idle_handovers(run: Run) -> None:
    """Send UEs back to their serving nodes, alone or in chains and cycles, wherever that costs nothing."""
    network, best = run.network, run.ledger.best
    if best.moves:
        seating, bias = seat(network, best.link), np.full(network.links.size + 1, _BARRED)
        bias[best.link], bias[network.ues["present"]] = 0.0, TIE
        climber, worth = Climber(network, run.clock.stop, 0.5 * TIE), unserved_worth(network, 100.0, 100.0)
        climber.search(seating, bias[:-1], worth, climber.min_gain, apply=True)
        run.ledger.offer(seating)
