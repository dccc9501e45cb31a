"""Take back the handovers that gain nothing."""

import numpy as np

from utmax.arrays import NONE, Ints
from utmax.bench import unserved_worth
from utmax.compiled import kernel
from utmax.ledger import TIE
from utmax.network import Network
from utmax.search.climber import Climber
from utmax.seating import Seating, move, refill, seat

_BARRED = -1e9


def undo_idle_handovers(network: Network, link: Ints) -> Seating:
    """Send UEs back to their serving nodes, alone or in chains and cycles, wherever that costs nothing."""
    seating, present = seat(network, link), network.ues["present"]
    bias = np.full(network.links.size + 1, _BARRED)
    bias[link], bias[present] = 0.0, TIE
    climber, worth = Climber(network, np.zeros(1, np.bool_), 0.5 * TIE), unserved_worth(network, 100.0, 100.0)
    climber.search(seating, bias[:-1], worth, climber.min_gain, apply=True)
    _return_singly(network, seating)
    return seating


@kernel
def _return_singly(network: Network, seating: Seating) -> None:
    """The search may estimate a gain, so check each handover by water filling as well."""
    returned = True
    while returned:
        returned = False
        for ue in range(seating.link.size):
            link, present = seating.link[ue], network.ues[ue].present
            if link == NONE or not network.chosen[link]:
                continue
            away, home = network.links[link].node, network.links[present].node
            before = seating.loads[away].utility + seating.loads[home].utility
            move(network, seating, ue, present)
            if refill(network, seating, away) + refill(network, seating, home) > before - TIE:
                returned = True
            else:
                move(network, seating, ue, link)
                refill(network, seating, away)
                refill(network, seating, home)
