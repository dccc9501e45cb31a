"""Which of some moves can stand together, when others that would have made room are not made."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from asra.planning.room import Claim, Room


class SeatChange(NamedTuple):
    """A UE gives up the claim that it `holds` on one node for the one that it `wants` on another."""

    ue: int
    source: Room
    holds: Claim
    target: Room
    wants: Claim


def take_seats(changes: Sequence[SeatChange]) -> list[bool]:
    """Make all these moves at once, undo the last ones into each overfull node, and say which stand."""
    arrivals = defaultdict(list)
    for number, change in enumerate(changes):
        change.source.remove(change.ue, change.holds.node)
        change.target.add(change.ue, change.wants)
        arrivals[change.target, change.wants.node].append(number)
    seated = [True] * len(changes)
    suspects, places = list(arrivals), defaultdict(list)
    for room, node in arrivals:
        places[room].append((room, node))
    while suspects:
        room, node = place = suspects.pop()
        while arrivals[place] and not room.is_feasible(node):
            number = arrivals[place].pop()
            change, seated[number] = changes[number], False
            room.remove(change.ue, change.wants.node)
            change.source.add(change.ue, change.holds)
            suspects += places[change.source]
    return seated
