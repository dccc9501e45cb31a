"""The scenario of the paper's section 4.1. Its Table 1 is lost, so the rest is as in our city."""

from dataclasses import dataclass

import numpy as np

from asra.planning.problem import build_problem
from asra.schema.settings import Policy, Radio
from asra.schema.snapshot import SnapshotHeader
from asra.simulation.layout import SHADOWING_DB, ap_rssi_dbm, node_columns, site_rsrp_dbm
from asra.snapshot import build_snapshot
from utmax import Problem
from utmax.arrays import Floats

UE_COUNTS = (10, 12, 14, 16, 18, 20)
AP_COUNTS = (6, 12)
BS_COUNT = 2

_BS_POSITIONS_M = np.array([[150.0, 150.0], [450.0, 150.0]])
_AREA_M = (600.0, 300.0)


@dataclass(frozen=True)
class Topology:
    """The `number`-th draw of a seed. Its sparser network has the same UEs and the first of the same APs."""

    seed: int
    number: int
    ue_count: int

    def problem(self, ap_count: int, beta_mbps: float) -> Problem:
        random = np.random.default_rng([self.seed, self.number, self.ue_count])
        ues = random.uniform(0, _AREA_M, (self.ue_count, 2))
        aps = random.uniform(0, _AREA_M, (max(AP_COUNTS), 2))[:ap_count]
        shadowing_db = random.normal(0, SHADOWING_DB, (self.ue_count, BS_COUNT))
        rsrp_dbm = site_rsrp_dbm(_distances_m(ues, _BS_POSITIONS_M)) + shadowing_db
        power_dbm = np.hstack([rsrp_dbm, ap_rssi_dbm(_distances_m(ues, aps))]).ravel()
        is_ap = np.arange(BS_COUNT + ap_count) >= BS_COUNT
        ue, node = np.divmod(np.arange(power_dbm.size), is_ap.size)
        snapshot = build_snapshot(
            nodes=node_columns(BS_COUNT, ap_count),
            ues={"id": [f"ue-{number}" for number in range(self.ue_count)]},
            measurements={
                "ue": ue,
                "node": node,
                "rsrp_dbm": np.where(is_ap[node], np.nan, power_dbm),
                "rssi_dbm": np.where(is_ap[node], power_dbm, np.nan),
            },
            header=SnapshotHeader(radio=Radio(rate_model="shannon"), policy=Policy(beta=beta_mbps)),
        )
        return build_problem(snapshot).problem


def node_names(ap_count: int) -> list[str]:
    return [f"BS{n + 1}" for n in range(BS_COUNT)] + [f"AP{n + 1}" for n in range(ap_count)]


def _distances_m(ues: Floats, nodes: Floats) -> Floats:
    return np.asarray(np.linalg.norm(ues[:, None] - nodes, axis=2))
