"""The network while a scheme's handovers are carried out."""

from collections.abc import Iterator

import numpy as np

from asra.planning.association import Association
from asra.planning.room import Claim, Room
from utmax.arrays import NONE, Flags, Ints
from utmax.model.problem import Problem


class Transition:
    """Starts once the unserved have left. Moves are numbered in the order of their UEs.

    Only a node that could not hold its present and its arriving UEs all at once has a room to keep track
    of. The moves to such nodes are `contested`; the others are safe at any time.
    """

    def __init__(self, after: Association, *, equal_shares: bool) -> None:
        problem = after.problem
        movers = np.flatnonzero(after.moved)
        self._ue: list[int] = movers.tolist()
        self.source: list[int] = problem.serving_node[movers].tolist()
        self.target: list[int] = after.node[movers].tolist()

        present = problem.present_link[after.served & (problem.present_link != NONE)]
        arriving = after.link[movers]
        round_robin = problem.round_robin | equal_shares
        crowded = _crowded(problem, np.concatenate([present, arriving]), round_robin)
        crowded &= np.bincount(problem.link_node[arriving], minlength=problem.node_count) > 0
        self.rooms = {
            node: Room(int(problem.max_ues[node]), float(problem.budget[node]), bool(round_robin[node]))
            for node in np.flatnonzero(crowded).tolist()
        }
        present = present[crowded[problem.link_node[present]]]
        ues, nodes = problem.link_ue[present].tolist(), problem.link_node[present].tolist()
        for ue, node, claim in zip(ues, nodes, _claims(problem, present), strict=True):
            self.rooms[node].add(ue, claim)
        contested = np.flatnonzero(crowded[problem.link_node[arriving]])
        self.contested = dict(zip(contested.tolist(), _claims(problem, arriving[contested]), strict=True))

    def fits(self, move: int) -> bool:
        return move not in self.contested or self.rooms[self.target[move]].admits(self.contested[move])

    def arrive(self, move: int) -> None:
        if move in self.contested:
            self.rooms[self.target[move]].add(self._ue[move], self.contested[move])

    def leave(self, move: int) -> None:
        if room := self.rooms.get(self.source[move]):
            room.remove(self._ue[move])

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


def _crowded(problem: Problem, links: Ints, round_robin: Flags) -> Flags:
    """For each node: whether it may be infeasible with all these links at once."""
    node, lo = problem.link_node[links], problem.share_lo[links]
    weight = problem.weight[problem.link_ue[links]]
    level = np.zeros(problem.node_count)
    np.maximum.at(level, node, lo / weight)
    needed = np.where(round_robin[node], np.minimum(weight * level[node], problem.share_hi[links]), lo)
    short_of_shares = np.bincount(node, needed, problem.node_count) > problem.budget
    return np.logical_or(short_of_shares, np.bincount(node, minlength=problem.node_count) > problem.max_ues)


def _claims(problem: Problem, links: Ints) -> Iterator[Claim]:
    weight = problem.weight[problem.link_ue[links]]
    return map(Claim, problem.share_lo[links].tolist(), problem.share_hi[links].tolist(), weight.tolist())
