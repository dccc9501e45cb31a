"""Admission if seats were the only limit.

The sets of UEs that can be seated form a matroid, so taking UEs in order of priority, and moving
others aside to make room, serves the most that any scheme could.
"""

import numpy as np

from utmax.arrays import NONE, Flags, Ints
from utmax.compiled import kernel, step
from utmax.network import Network
from utmax.seating import Seating, members_of, move, seat

_CLOSED = np.iinfo(np.int32).max


def match_seats(network: Network, hint: Ints, stop: Flags, *, attached_first: bool) -> Ints:
    """Each UE's link or -1, near `hint` where there is a choice. It is incomplete if `stop` is raised."""
    ues = network.ues
    turns = np.lexsort((hint == NONE, -ues["weight"], ~ues["attached"] & attached_first, ~ues["pinned"]))
    seating = seat(network, np.full(ues.size, NONE, np.int32))
    _admit_in_turn(network, seating, turns.astype(np.int32), hint, stop)
    return seating.link


@kernel
def _admit_in_turn(network: Network, seating: Seating, turns: Ints, hint: Ints, stop: Flags) -> None:
    seen = np.full(network.nodes.size, NONE, np.int32)
    entered_by, queue = np.empty_like(seen), np.empty_like(seen)
    for ue in turns:
        if stop[0]:
            return
        link = hint[ue]
        if link == NONE or not _has_seat(network, seating, network.links[link].node):
            link = _find_free_seat(network, seating, ue, seen, entered_by, queue)
        while link != NONE:
            mover = network.links[link].ue
            vacated = seating.link[mover]
            move(network, seating, mover, link)
            link = NONE if vacated == NONE else entered_by[network.links[vacated].node]


@step
def _has_seat(network: Network, seating: Seating, node: int) -> bool:
    return bool(seating.loads[node].count < network.nodes[node].seats)


@step
def _find_free_seat(
    network: Network, seating: Seating, ue: int, seen: Ints, entered_by: Ints, queue: Ints
) -> int:
    """The last link of the shortest chain that seats `ue`, or NONE. `entered_by` has the earlier ones."""
    mover, length, head, position = ue, 0, 0, 0
    while True:
        for link in network.ue_links[network.ues[mover].start : network.ues[mover].stop]:
            node = network.links[link].node
            if seen[node] != ue and seen[node] != _CLOSED:
                if _has_seat(network, seating, node):
                    return int(link)
                seen[node], entered_by[node], queue[length] = ue, link, node
                length += 1
        while head < length and position == seating.loads[queue[head]].count:
            head, position = head + 1, 0
        if head == length:
            break
        mover = network.links[members_of(network, seating, queue[head])[position]].ue
        position += 1
    # These nodes are full of UEs that cannot leave them, so no later chain passes through.
    for node in queue[:length]:
        seen[node] = _CLOSED
    return NONE
