"""The rules that networks run today. Each UE in turn moves to the node that scores best for it."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

import numpy as np

from asra.planning.memory import FIRST_BACKOFF_S
from asra.planning.problem import build_problem
from asra.schema.tuning import Tuning
from asra.simulation.loop.loads import Loads
from asra.simulation.loop.network import Network
from asra.snapshot import SnapshotTables
from utmax import Problem


@dataclass(kw_only=True)
class Rival(ABC):
    """Has the planner's aids: smoothing, hysteresis between cells, a dwell time, and a back-off that doubles.

    It also learns how each move went before it decides the next, which the planner does not.
    The defaults, but for the back-off, are those that benchmarks/loop_tuning.py finds.
    """

    name: ClassVar[str]
    smoothing: float
    cell_hysteresis_db: float
    dwell_s: float = 40
    back_off_s: float = 0
    tries: int = 1
    """It backs off once a UE has failed so many times in a row."""
    _held_until_s: dict[int, float] = field(default_factory=dict, init=False, repr=False)
    _barred_until_s: dict[tuple[int, int], float] = field(default_factory=dict, init=False, repr=False)
    _in_a_row: Counter[int] = field(default_factory=Counter, init=False, repr=False)
    _failures: Counter[tuple[int, int]] = field(default_factory=Counter, init=False, repr=False)

    @abstractmethod
    def score(self, problem: Problem, link: int, ues_on_node: float, is_move: bool) -> float:
        """What the link is worth to its UE, which can have one part in `ues_on_node` of the node."""

    def steer(self, snapshot: SnapshotTables, network: Network) -> None:
        instance = build_problem(snapshot)
        problem, now_s = instance.problem, instance.basis.measured_at.timestamp()
        loads = Loads(instance)
        link_node, max_ues = problem.link_node.tolist(), problem.max_ues.tolist()
        first_link = np.searchsorted(problem.link_ue, np.arange(problem.ue_count + 1)).tolist()
        for ue, present in enumerate(problem.present_link.tolist()):
            if self._held_until_s.get(ue, 0) > now_s:
                continue
            source = link_node[present]
            scores = {source: self.score(problem, present, loads.sharing(ue, source), is_move=False)}
            link_to = {}
            for link in range(first_link[ue], first_link[ue + 1]):
                node = link_node[link]
                barred = not problem.allowed[link] or self._barred_until_s.get((ue, node), 0) > now_s
                if node != source and loads.ue_count[node] < max_ues[node] and not barred:
                    scores[node] = self.score(problem, link, loads.sharing(ue, node), is_move=True)
                    link_to[node] = link
            target = max(scores, key=scores.__getitem__)
            if target != source and self._try_move(network, ue, target, now_s):
                loads.move(ue, link_to[target])

    def _try_move(self, network: Network, ue: int, target: int, now_s: float) -> bool:
        [done] = network.execute([(ue, target)])
        if done:
            self._held_until_s[ue] = now_s + self.dwell_s
            del self._failures[ue, target], self._in_a_row[ue]
            return True
        self._in_a_row[ue] += 1
        if self._in_a_row[ue] >= self.tries:
            self._barred_until_s[ue, target] = now_s + self.back_off_s * 2 ** self._failures[ue, target]
            self._failures[ue, target] += 1
        return False


@dataclass(kw_only=True)
class StrongestSignal(Rival):
    """The highest power over the carrier, once it beats the serving node's by the hysteresis."""

    name = "Strongest signal"
    smoothing: float = 0.1
    cell_hysteresis_db: float = 12
    dwell_s: float = 60
    hysteresis_db: float = 0

    def score(self, problem: Problem, link: int, ues_on_node: float, is_move: bool) -> float:
        return float(problem.power_dbm[link]) - self.hysteresis_db * is_move


@dataclass(kw_only=True)
class StrongestWithOffset(StrongestSignal):
    """With an offset for access points, which beside a macro cell are otherwise seldom the strongest."""

    name = "Strongest + Wi-Fi offset"
    smoothing: float = 0.2
    cell_hysteresis_db: float = 12
    dwell_s: float = 40
    hysteresis_db: float = 1
    wifi_offset_db: float = 40

    def score(self, problem: Problem, link: int, ues_on_node: float, is_move: bool) -> float:
        offset_db = self.wifi_offset_db if problem.is_ap[problem.link_node[link]] else 0
        return super().score(problem, link, ues_on_node, is_move) + offset_db


@dataclass(kw_only=True)
class LoadAwareGreedy(Rival):
    """The highest rate on a fair share of the node, up to its demand, once it gains the margin."""

    name = "Load-aware greedy"
    smoothing: float = 0
    cell_hysteresis_db: float = 15
    margin: float = 0.2

    def score(self, problem: Problem, link: int, ues_on_node: float, is_move: bool) -> float:
        share = min(1 / ues_on_node, problem.max_share[problem.link_node[link]])
        rate_mbps = min(problem.peak_rate_mbps[link] * share, problem.demand_mbps[problem.link_ue[link]])
        return math.log(rate_mbps) - math.log1p(self.margin) * is_move


RIVALS: dict[str, Callable[..., Rival]] = {
    name: partial(rival, back_off_s=FIRST_BACKOFF_S, tries=Tuning().tries)
    for name, rival in (
        ("strongest", StrongestSignal),
        ("offset", StrongestWithOffset),
        ("greedy", LoadAwareGreedy),
    )
}
"""Each with the planner's back-off."""
