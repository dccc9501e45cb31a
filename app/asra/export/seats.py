"""Counting seats while moves are made."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def take_seats(moves: Sequence[tuple[Node, Node]], free_seats: dict[Node, int]) -> list[bool]:
    """Make these (source, target) moves at once, undo those that overfill a node, and say which stand."""
    arrivals = defaultdict(list)
    for number, (source, target) in enumerate(moves):
        free_seats[source] += 1
        free_seats[target] -= 1
        arrivals[target].append(number)
    seated = [True] * len(moves)
    suspects = list(arrivals)
    while suspects:
        node = suspects.pop()
        while free_seats[node] < 0 and arrivals[node]:
            number = arrivals[node].pop()
            source = moves[number][0]
            seated[number] = False
            free_seats[node] += 1
            free_seats[source] -= 1
            suspects.append(source)
    return seated
