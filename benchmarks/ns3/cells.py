"""Two macro and three small LTE cells on one carrier, with 40 UEs that take all they can get."""

from dataclasses import dataclass

import numpy as np

from benchmarks.ns3.contenders import Plan, plan_snapshot
from benchmarks.ns3.runner import simulate

RECOMMENDED_RADIO = {"cell_efficiency": 0.7, "min_sinr_db": -3}
TUNING_SEEDS, REPORT_SEEDS = range(3), range(100, 106)
MACROS, SMALL_CELLS, UES = 2, 3, 40
POWER_DBM = np.array([46] * MACROS + [30] * SMALL_CELLS)
SUBCARRIERS = 1200
SETTLE_S, MEASURE_S = 0.3, 0.4


@dataclass(frozen=True)
class Layout:
    loss_db: np.ndarray
    """From each UE to each cell."""

    @property
    def rsrp_dbm(self) -> np.ndarray:
        return POWER_DBM - 10 * np.log10(SUBCARRIERS) - self.loss_db

    @property
    def strongest(self) -> np.ndarray:
        return self.rsrp_dbm.argmax(axis=1)

    def plan(self, radio: dict) -> Plan:
        ues = [
            {
                "id": f"ue-{ue}",
                "serving": f"cell-{self.strongest[ue]}",
                "measurements": [
                    {"node": f"cell-{n}", "rsrp_dbm": round(dbm)} for n, dbm in enumerate(heard)
                ],
            }
            for ue, heard in enumerate(self.rsrp_dbm.tolist())
        ]
        nodes = [{"id": f"cell-{cell}", "kind": "bs", "channel": 100} for cell in range(len(POWER_DBM))]
        return plan_snapshot({"nodes": nodes, "ues": ues, "radio": radio})

    def deliver(self, association: np.ndarray) -> np.ndarray:
        header = [SETTLE_S, MEASURE_S, len(POWER_DBM), UES]
        return simulate("lte", header, POWER_DBM, association, self.loss_db)[:, 0]


def make_layout(seed: int) -> Layout:
    """Macro cells 500 m apart, and half the UEs near the small cells. Path loss is that of TR 36.814."""
    rng = np.random.default_rng(seed)
    macros_m = np.array([[-250, 0], [250, 0]])
    small_m = macros_m[[0, 1, 0]] + _ring(rng, SMALL_CELLS, 150, 250)
    near_m = small_m[np.arange(UES // 2) % SMALL_CELLS] + _ring(rng, UES // 2, 10, 50)
    far_m = macros_m[np.arange(UES // 2) % MACROS] + _ring(rng, UES // 2, 35, 250)
    cells_m, ues_m = np.vstack([macros_m, small_m]), np.vstack([near_m, far_m])
    decades = np.log10(np.linalg.norm(ues_m[:, None] - cells_m, axis=2).clip(min=10) / 1000)
    loss_db = np.where(np.arange(len(cells_m)) < MACROS, 128.1 + 37.6 * decades, 140.7 + 36.7 * decades)
    return Layout((loss_db + rng.normal(0, 4, loss_db.shape)).round(2))


def _ring(rng: np.random.Generator, count: int, inner_m: float, outer_m: float) -> np.ndarray:
    radius_m, angle = np.sqrt(rng.uniform(inner_m**2, outer_m**2, count)), rng.uniform(0, 2 * np.pi, count)
    return np.column_stack([radius_m * np.cos(angle), radius_m * np.sin(angle)])
