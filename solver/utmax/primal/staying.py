"""Leave UEs where they are: take back the handovers that gain nothing, or less than the gap allows."""

import numpy as np

from utmax.arrays import NONE, Floats, Ints
from utmax.native.compiled import kernel
from utmax.primal.local_search import LocalSearch
from utmax.primal.moves import Moves, gain_of_move, measure, open_moves, shift, worth_of
from utmax.state.association import copy_of
from utmax.state.incumbent import OPTIMAL_GAP, TIE
from utmax.state.run import Run
from utmax.state.unserved import unserved_worth

_SPENT = 0.75  # of the unused gap: fewer handovers, against the work to prove the scheme again next time
_GROWTH = 1.5  # of the loss that is accepted, from one pass to the next
_BARRED = -1e9


def stay_within_gap(run: Run) -> None:
    """Spend what is left of the gap on sending UEs back to their serving nodes, the cheapest first."""
    network, incumbent = run.network, run.incumbent
    best, spare = incumbent.best, -_SPENT * incumbent.excess
    if run.options.gap > OPTIMAL_GAP and spare > 0 and best.moves and incumbent.answer is best:
        association, present = copy_of(best.association), network.ues["present"]
        homes = present[(present != NONE) & (best.link != NONE) & (best.link != present)]
        moves = open_moves(network, association, np.zeros(present.size), 0.0, 0.0)
        send_back(moves, homes, np.zeros(homes.size), spare)
        incumbent.prefer(association)
        run.report("search")


@kernel
def send_back(moves: Moves, homes: Ints, losses: Floats, spare: float) -> None:
    """`losses` remembers what each return cost when it was last looked at, or at first the least it can."""
    for node in range(moves.margins.size):
        measure(moves, node)
    for index in range(homes.size):
        losses[index] = moves.worth[moves.network.links[homes[index]].ue] - worth_of(moves, homes[index])
    tally, accepted = moves.tally[0], 0.1 * spare / homes.size
    while accepted < _GROWTH * (spare + tally.gain):
        for index in range(homes.size):
            if losses[index] <= _GROWTH * accepted:
                losses[index] = -gain_of_move(moves, homes[index])
                most = min(accepted, spare + tally.gain)
                if losses[index] < most:
                    shift(moves, moves.network.links[homes[index]].ue, homes[index], -most)
        accepted *= _GROWTH


def undo_idle_handovers(run: Run) -> None:
    """Send UEs back to their serving nodes, alone or in chains and cycles, wherever that costs nothing."""
    network, best = run.network, run.incumbent.best
    if best.moves:
        association, bias = copy_of(best.association), np.full(network.links.size + 1, _BARRED)
        bias[best.link], bias[network.ues["present"]] = 0.0, TIE
        local_search, worth = (
            LocalSearch(network, run.clock.stop, 0.5 * TIE),
            unserved_worth(network, 100.0, 100.0),
        )
        local_search.search(association, bias[:-1], worth, local_search.min_gain, apply=True)
        run.incumbent.offer(association)
