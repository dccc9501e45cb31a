"""Who competes, and the settings that each was tuned over. The first of each list did best."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from asra.planning import plan
from asra.snapshot import read_snapshot
from benchmarks.ns3 import rivals
from benchmarks.ns3.floors import APS, Floor

NS3_RADIO = {"sensitivity_gain_db": 9, "mac_efficiency": 0.88}


@dataclass(frozen=True)
class Plan:
    association: np.ndarray
    promised_mbps: np.ndarray | None = None


@dataclass(frozen=True)
class Contender:
    name: str
    rule: Callable[..., Plan | np.ndarray]
    parameters: tuple[str, ...] = ()
    settings: tuple[tuple, ...] = ((),)

    def plan(self, floor: Floor, setting: tuple | None = None) -> Plan:
        answer = self.rule(floor, **dict(zip(self.parameters, setting or self.settings[0], strict=True)))
        return answer if isinstance(answer, Plan) else Plan(answer)


def planner(
    floor: Floor, shared: bool, neighbours: bool, margin: float = 0, least_dbm: float = -np.inf
) -> Plan:
    """The product's plan. With `least_dbm`, each station forbids the other APs that it hears worse."""
    snapshot = floor.snapshot(
        NS3_RADIO | {"shared_channels": shared}, {"handover_margin": margin}, neighbours
    )
    for ue in snapshot["ues"]:
        weak = [each["node"] for each in ue["measurements"] if each["rssi_dbm"] < least_dbm]
        ue["forbid"] = [node for node in weak if node != ue["serving"]]
    # Where APs never meet the solver goes on to a proof, which can take minutes with many idle stations.
    return plan_snapshot(snapshot, gap=1e-4 if shared and floor.channels < APS else 5e-3)


def plan_snapshot(snapshot: dict, gap: float = 1e-4) -> Plan:
    """Each node's id ends in its index. The time limit is never reached, so every machine gets one plan."""
    scheme = plan(
        read_snapshot(json.dumps(snapshot | {"solver": {"gap": gap, "time_limit_s": 120}}).encode())
    )
    assignments = scheme.assignments
    if assignments.texts("ue") != [ue["id"] for ue in snapshot["ues"]]:
        raise RuntimeError("The plan does not serve every UE.")
    association = np.array([int(node.rpartition("-")[2]) for node in assignments.texts("node")])
    return Plan(association, assignments.numbers("rate_mbps"))


STRONGEST = Contender("Strongest signal", rivals.strongest_signal)
USTEER = Contender(
    "usteer's rules",
    rivals.usteer,
    ("threshold", "least_dbm", "kick_stations"),
    ((2, -66, 6), (1, -66, None), (2, -70, 6)),
)
DAWN = Contender(
    "DAWN's rules",
    rivals.dawn,
    ("good_dbm", "least_dbm", "station_gap"),
    ((-75, -70, 1), (-65, -66, 0), (-70, -66, 1), (-70, -74, 1), (-70, -62, 1)),
)
GREEDY = Contender(
    "Load-aware greedy",
    rivals.load_aware_greedy,
    ("margin", "least_dbm"),
    ((0.3, -65), (0.3, -68), (0.3, -72), (0.3, -62), (1, -68)),
)
UNSHARED = Contender("`shared_channels` off", partial(planner, shared=False, neighbours=False))
UNSHARED_TUNED = Contender(
    "`shared_channels` off, weak links forbidden",
    partial(planner, shared=False, neighbours=False),
    ("margin", "least_dbm"),
    ((0.1, -66), (0.1, -70), (0.5, -68)),
)
BLIND = Contender("Shared air, without `neighbours`", partial(planner, shared=True, neighbours=False))
SHARED = Contender("Shared air, with `neighbours`", partial(planner, shared=True, neighbours=True))

RIVALS = (STRONGEST, USTEER, DAWN, GREEDY, UNSHARED, UNSHARED_TUNED)
CONTENDERS = (*RIVALS, BLIND, SHARED)
