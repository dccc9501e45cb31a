"""Iterated local search (Lourenço, Martin and Stützle, in *Handbook of Metaheuristics*) over single moves.

Moving a busy UE changes two nodes' prices so much that it pays only once the nearly idle UEs have followed.
So one large move is forced, the rest settle around it, and all of it is undone unless it gains.
"""

import math

from utmax.arrays import NONE, Flags, Ints
from utmax.native.compiled import kernel
from utmax.primal.moves import Moves, descend, enqueue, gain_of_move, measure, put, shift

_VISITS_PER_NODE = 200  # only a guard: descents end long before
_VISITS_PER_FORCED_MOVE = 30  # how far the others may follow, against the time for each try


@kernel
def settle(moves: Moves, stop: Flags) -> None:
    """Make single moves until none gains. `try_forcing` starts from that."""
    for node in range(moves.margins.size):
        measure(moves, node)
        enqueue(moves, node)
    descend(moves, _VISITS_PER_NODE * moves.margins.size, stop)


@kernel
def try_forcing(moves: Moves, links: Ints, stop: Flags) -> None:
    """Force each of these moves in turn, and keep it if it gains once the others have followed."""
    tally = moves.tally[0]
    for link in links:
        ue, tally.logged, tally.gain = moves.network.links[link].ue, 0, 0.0
        if stop[0] or gain_of_move(moves, link) == -math.inf or not shift(moves, ue, link, -math.inf):
            continue
        moves.locked[ue] = True
        descend(moves, _VISITS_PER_FORCED_MOVE, stop)
        moves.locked[ue] = False
        # Where the journal overflowed there is no way back. The incumbent refuses what is worse.
        if tally.gain <= moves.min_gain and tally.logged <= len(moves.journal):
            for row in range(tally.logged - 1, -1, -1):
                put(moves, moves.journal[row, 0], moves.journal[row, 1])


@kernel
def admit_in_turn(moves: Moves, links: Ints, stop: Flags) -> None:
    """Put each unserved UE on the first of these links that has room for it."""
    for node in range(moves.margins.size):
        measure(moves, node)
    for link in links:
        ue = moves.network.links[link].ue
        if moves.association.link[ue] == NONE and not stop[0] and gain_of_move(moves, link) > 0:
            shift(moves, ue, link, 0.0)
