"""What a load-aware rule knows of the nodes, kept up to date as it moves UEs."""

import math
from collections import defaultdict

from asra.planning.problem import Instance

_LEAST_ROOM = 0.01


class Loads:
    """Idle UEs take what they want, and busy ones share the rest. Busy radios that contend take turns."""

    def __init__(self, instance: Instance) -> None:
        problem = self._problem = instance.problem
        self._link: list[int] = problem.present_link.tolist()
        self.ue_count = [0] * problem.node_count
        self._busy_count = [0] * problem.node_count
        self._idle_share = [0.0] * problem.node_count
        for ue in range(problem.ue_count):
            self._count(ue, 1)
        self._contenders: dict[int, list[int]] = defaultdict(list)
        # Each node of the simulated city is a radio of its own, so the two have the same numbers.
        for one, other in instance.air.sharing.contention.pairs.tolist() if instance.air else ():
            self._contenders[one].append(other)
            self._contenders[other].append(one)

    def sharing(self, ue: int, node: int) -> float:
        """The UE could have one part in so many of the node, were it there and busy."""
        self._count(ue, -1)
        busy, room = self._busy_count[node] + 1, max(1 - self._idle_share[node], _LEAST_ROOM)
        turns = 1 + sum(self._busy_count[other] > 0 for other in self._contenders[node])
        self._count(ue, 1)
        return busy * turns / room

    def move(self, ue: int, link: int) -> None:
        self._count(ue, -1)
        self._link[ue] = link
        self._count(ue, 1)

    def _count(self, ue: int, sign: int) -> None:
        problem, link = self._problem, self._link[ue]
        node, demand_mbps = problem.link_node.item(link), problem.demand_mbps.item(ue)
        self.ue_count[node] += sign
        if math.isinf(demand_mbps):
            self._busy_count[node] += sign
        else:
            self._idle_share[node] += sign * problem.share_hi.item(link)
