"""The network while a scheme's handovers are carried out."""

import numpy as np

from asra.planning.association import Association
from asra.planning.room import Capacity
from utmax.arrays import NONE, Ints


class Transition:
    """Starts once the unserved have left. Moves are numbered in the order of their UEs.

    A move's `source` and `target` are radios. Only one that could not hold its present and its arriving
    UEs all at once has a room to keep track of. The moves to those are `contested`; the others are
    safe at any time.
    """

    def __init__(self, after: Association, *, equal_shares: bool) -> None:
        problem = after.problem
        movers = np.flatnonzero(after.moved)
        self._ue: list[int] = movers.tolist()
        capacity = Capacity(after, equal_shares=equal_shares)
        self._source_node: list[int] = problem.serving_node[movers].tolist()
        self.source: list[int] = capacity.radios(problem.present_link[movers]).tolist()
        self.target: list[int] = capacity.radios(after.link[movers]).tolist()

        present = problem.present_link[after.served & (problem.present_link != NONE)]
        arriving = after.link[movers]
        crowded = capacity.overfull(np.concatenate([present, arriving]))
        crowded &= np.bincount(capacity.radios(arriving), minlength=problem.node_count) > 0
        self.rooms = {radio: capacity.empty_room(radio) for radio in np.flatnonzero(crowded).tolist()}
        present = present[crowded[capacity.radios(present)]]
        ues, radios = problem.link_ue[present].tolist(), capacity.radios(present).tolist()
        for ue, radio, claim in zip(ues, radios, capacity.claims(present), strict=True):
            self.rooms[radio].add(ue, claim)
        contested = np.flatnonzero(crowded[capacity.radios(arriving)])
        self.contested = dict(zip(contested.tolist(), capacity.claims(arriving[contested]), strict=True))

    def fits(self, move: int) -> bool:
        return move not in self.contested or self.rooms[self.target[move]].admits(self.contested[move])

    def arrive(self, move: int) -> None:
        if move in self.contested:
            self.rooms[self.target[move]].add(self._ue[move], self.contested[move])

    def leave(self, move: int) -> None:
        if room := self.rooms.get(self.source[move]):
            room.remove(self._ue[move], self._source_node[move])

    def cycles(self, moves: list[int]) -> tuple[Ints, Ints]:
        """Labels for the source and the target of each move, equal if it lies on a cycle of these moves."""
        # Most schemes have no cycle, and need not wait for this import.
        from scipy.sparse import coo_array, csgraph

        ends = np.array([(self.source[move], self.target[move]) for move in moves])
        nodes, numbers = np.unique(ends.ravel(), return_inverse=True)
        source, target = numbers[::2], numbers[1::2]
        graph = coo_array((np.ones(len(moves)), (source, target)), shape=(len(nodes), len(nodes)))
        label = csgraph.connected_components(graph.tocsr(), connection="strong")[1]
        return label[source], label[target]
