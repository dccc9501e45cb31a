"""The monitor module: noisy readings in, a snapshot out."""

from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from asra.schema.snapshot import SnapshotHeader
from asra.simulation.loop.world import World
from asra.snapshot import SnapshotTables, build_snapshot
from asra.snapshot.table import pick
from asra.steering.filters import RunningAverage, with_cell_hysteresis

_REPORTED_PER_TIER = 4
_FAINTEST_RSSI_DBM = -85.0
_REPORTABLE_DBM = (-156.0, -1.0)


class Monitor:
    """Applies the controller's two filters itself, so that the rivals have them too.

    `smoothing` is the weight of the past, and `cell_hysteresis_db` what a move between cells must gain.
    """

    def __init__(self, world: World, smoothing: float, cell_hysteresis_db: float = 0) -> None:
        self._world = world
        self._node_ids = list(world.nodes["id"])
        self._cell_hysteresis_db = cell_hysteresis_db
        self._average, self._links = RunningAverage(smoothing), np.arange(world.readings_dbm.size)
        self._average.update(self._links, world.readings_dbm.ravel())

    def snapshot(self, serving: NDArray[np.intp], measured_at: datetime) -> SnapshotTables:
        """Each UE reports its serving node, and its strongest base stations and access points."""
        world, sites = self._world, self._world.site_count
        filtered_dbm = self._average.update(self._links, world.readings_dbm.ravel()).reshape(len(serving), -1)
        rsrp_dbm, rssi_dbm = np.hsplit(filtered_dbm, [sites])
        reported = np.hstack([_strongest(rsrp_dbm), _strongest(rssi_dbm) & (rssi_dbm >= _FAINTEST_RSSI_DBM)])
        reported[np.arange(len(serving)), serving] = True
        ue, node = reported.nonzero()
        dbm = filtered_dbm[reported].clip(*_REPORTABLE_DBM).round(1)
        snapshot = build_snapshot(
            nodes=world.nodes,
            ues={
                "id": world.ue_ids,
                "serving": pick(self._node_ids, serving),
                "demand_mbps": world.demand_mbps,
            },
            measurements={
                "ue": ue,
                "node": node,
                "rsrp_dbm": np.where(node < sites, dbm, np.nan),
                "rssi_dbm": np.where(node < sites, np.nan, dbm),
            },
            header=SnapshotHeader(measured_at=measured_at),
        )
        return with_cell_hysteresis(snapshot, self._cell_hysteresis_db)


def _strongest(dbm: NDArray[np.float64]) -> NDArray[np.bool_]:
    count = min(_REPORTED_PER_TIER, dbm.shape[1])
    return dbm >= np.partition(dbm, -count, axis=1)[:, [-count]]
