"""The loop itself. All rules steer through the same walks, shadowing and noise."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Protocol

import numpy as np

from asra.simulation.loop.monitor import Monitor
from asra.simulation.loop.network import Network
from asra.simulation.loop.score import ReversalCounter, Score
from asra.simulation.loop.settings import Scenario
from asra.simulation.loop.world import World
from asra.snapshot import SnapshotTables

_ROUNDING = 1e-6


class Rule(Protocol):
    """A way to steer. It sees the snapshot, and whether the moves it asks of the network are made."""

    @property
    def name(self) -> str: ...

    @property
    def smoothing(self) -> float: ...

    @property
    def cell_hysteresis_db(self) -> float: ...

    def steer(self, snapshot: SnapshotTables, network: Network) -> None: ...


def play(scenario: Scenario, rules: Sequence[Rule], clock: Iterable[datetime]) -> Iterator[list[Score]]:
    """Each rule's score, for each round that the clock strikes."""
    world = World(scenario)
    players = [_Player(world, rule) for rule in rules]
    for number, now in enumerate(clock):
        for player in players:
            player.steer(number, now)
        world.advance()
        yield [player.score(number) for player in players]


class _Player:
    """One rule, with its own monitor and network."""

    def __init__(self, world: World, rule: Rule) -> None:
        self._rule, self._network, self._demand_mbps = rule, Network(world), world.demand_mbps
        self._monitor = Monitor(world, rule.smoothing, rule.cell_hysteresis_db)
        self._counter = ReversalCounter()
        self._handovers = self._reversals = 0

    def steer(self, number: int, now: datetime) -> None:
        network, before = self._network, self._network.serving.copy()
        network.failed_requests = 0
        self._rule.steer(self._monitor.snapshot(before, now), network)
        self._handovers = self._counter.add_handovers(number, before, network.serving)
        self._reversals = self._counter.count_returns(number, network.serving)

    def score(self, number: int) -> Score:
        network = self._network
        lost_links = network.reattach()
        all_mbps, is_busy = network.true_rates_mbps(), np.isnan(self._demand_mbps)
        rates_mbps, unmet = all_mbps[is_busy], all_mbps < self._demand_mbps * (1 - _ROUNDING)
        return Score(
            geometric_mean_mbps=float(np.exp(np.log(rates_mbps).mean())),
            p5_mbps=float(np.percentile(rates_mbps, 5)),
            handovers=self._handovers,
            reversals=self._reversals + self._counter.count_returns(number + 1, network.serving),
            reversals_by_rule=self._reversals,
            failed_requests=network.failed_requests,
            lost_links=lost_links,
            demand_met=1 - int(unmet.sum()) / max(int((~is_busy).sum()), 1),
        )
