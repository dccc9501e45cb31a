"""Admission if seats were the only limit.

The sets of UEs that can be seated form a matroid, so taking UEs in order of priority, and moving
others aside to make room, serves the most that any scheme could.
"""

import numpy as np

from utmax.arrays import NONE, Flags, Ints
from utmax.native.compiled import kernel, step
from utmax.state.association import Association, associate, members_of, move
from utmax.state.network import Network

_CLOSED = np.iinfo(np.int32).max


def match_seats(network: Network, hint: Ints, stop: Flags, *, attached_first: bool) -> Ints:
    """Each UE's link or -1, near `hint` where there is a choice. It is incomplete if `stop` is raised."""
    ues = network.ues
    turns = np.lexsort((hint == NONE, -ues["weight"], ~ues["attached"] & attached_first, ~ues["pinned"]))
    association = associate(network, np.full(ues.size, NONE, np.int32))
    _admit_in_turn(network, association, turns.astype(np.int32), hint, stop)
    return association.link


@kernel
def _admit_in_turn(network: Network, association: Association, turns: Ints, hint: Ints, stop: Flags) -> None:
    seen = np.full(network.nodes.size, NONE, np.int32)
    entered_by, queue = np.empty_like(seen), np.empty_like(seen)
    for ue in turns:
        if stop[0]:
            return
        link = hint[ue]
        if link == NONE or not _has_seat(network, association, network.links[link].node):
            link = _find_free_seat(network, association, ue, seen, entered_by, queue)
        while link != NONE:
            mover = network.links[link].ue
            vacated = association.link[mover]
            move(network, association, mover, link)
            link = NONE if vacated == NONE else entered_by[network.links[vacated].node]


@step
def _has_seat(network: Network, association: Association, node: int) -> bool:
    return bool(association.loads[node].count < network.nodes[node].seats)


@step
def _find_free_seat(
    network: Network, association: Association, ue: int, seen: Ints, entered_by: Ints, queue: Ints
) -> int:
    """The last link of the shortest chain that seats `ue`, or NONE. `entered_by` has the earlier ones."""
    mover, length, head, position = ue, 0, 0, 0
    while True:
        for link in network.ue_links[network.ues[mover].start : network.ues[mover].stop]:
            node = network.links[link].node
            if seen[node] != ue and seen[node] != _CLOSED:
                if _has_seat(network, association, node):
                    return int(link)
                seen[node], entered_by[node], queue[length] = ue, link, node
                length += 1
        while head < length and position == association.loads[queue[head]].count:
            head, position = head + 1, 0
        if head == length:
            break
        mover = network.links[members_of(network, association, queue[head])[position]].ue
        position += 1
    # These nodes are full of UEs that cannot leave them, so no later chain passes through.
    for node in queue[:length]:
        seen[node] = _CLOSED
    return NONE
