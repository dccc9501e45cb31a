"""The execution module, and the association that it acts on."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from asra.export.seats import SeatChange, take_seats
from asra.planning.problem import Instance, build_problem
from asra.planning.room import Claim, Room
from asra.simulation.loop.world import World
from asra.snapshot import build_snapshot
from asra.snapshot.table import Column, pick

Request = tuple[int, int]
"""A UE, and the node that it is asked to move to."""

# Nodes admit by head count alone.
_SEAT = Claim(lo=0.0, hi=1.0, weight=1.0)
_FAINTEST_DBM = -104.0


class Network:
    """One rule's copy of the world's association. Every UE starts on its best base station."""

    def __init__(self, world: World) -> None:
        self._world = world
        self.serving: NDArray[np.intp] = world.best_site.copy()
        self.failed_requests = 0
        self._rooms = [Room(seats, 1.0, False) for seats in self._as_it_truly_is().problem.max_ues.tolist()]
        for ue, node in enumerate(self.serving.tolist()):
            self._rooms[node].add(ue, _SEAT)

    def execute(self, requests: Sequence[Request]) -> list[bool]:
        """Make these moves at once. One fails if the UE ignores it, or the node is out of reach or full."""
        world = self._world
        moved = self._move(
            [
                (ue, node)
                for ue, node in requests
                if world.peak_rate_mbps[ue, node] and not world.ignores_steering[ue]
            ]
        )
        self.failed_requests += len(requests) - len(moved)
        return [request in moved for request in requests]

    def reattach(self) -> int:
        """UEs that have lost their link go to their best base station by themselves. Returns how many."""
        best_site = self._world.best_site
        lost = np.flatnonzero((self._serving_rate_mbps() == 0) & (self.serving != best_site))
        return len(self._move(list(zip(lost.tolist(), best_site[lost].tolist(), strict=True))))

    def true_rates_mbps(self) -> NDArray[np.float64]:
        return self._as_it_truly_is().present.rate_mbps

    def _move(self, moves: list[Request]) -> set[Request]:
        rooms = self._rooms
        changes = [SeatChange(ue, rooms[self.serving[ue]], _SEAT, rooms[node], _SEAT) for ue, node in moves]
        seated = set(compress(moves, take_seats(changes)))
        for ue, node in seated:
            self.serving[ue] = node
        return seated

    def _as_it_truly_is(self) -> Instance:
        """On shared channels, a UE on Wi-Fi also hears the other access points, however faintly."""
        world, serving = self._world, self.serving
        by_power = np.zeros(world.power_dbm.shape, np.bool_)
        if world.scenario.channels:
            by_power[:, world.site_count :] = world.power_dbm[:, world.site_count :] >= _FAINTEST_DBM
            by_power[serving < world.site_count] = False
        heard = by_power.copy()
        heard[np.arange(len(serving)), serving] = True
        ue, node = heard.nonzero()
        links = {
            "ue": ue,
            "node": node,
            "rate_mbps": np.where(by_power[heard], np.nan, world.peak_rate_mbps[heard]),
            "rssi_dbm": np.where(by_power[heard], world.power_dbm[heard], np.nan),
        }
        ues: dict[str, Column] = {
            "id": world.ue_ids,
            "serving": pick(list(world.nodes["id"]), serving),
            "demand_mbps": world.demand_mbps,
        }
        return build_problem(build_snapshot(world.nodes, ues, links))

    def _serving_rate_mbps(self) -> NDArray[np.float64]:
        return self._world.peak_rate_mbps[np.arange(len(self.serving)), self.serving]
