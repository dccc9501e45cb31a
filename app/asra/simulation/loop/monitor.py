"""The monitor module: noisy readings in, a snapshot out."""

from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from asra.schema.snapshot import SnapshotHeader
from asra.simulation.loop.world import World
from asra.snapshot import SnapshotTables, build_snapshot
from asra.snapshot.table import pick

_REPORTED_PER_TIER = 4
_FAINTEST_RSSI_DBM = -85.0
_REPORTABLE_DBM = (-156.0, -1.0)


class Monitor:
    """Averages readings in dB as a UE's layer 3 filter does: `smoothing` is the weight of the past.

    It forbids a move between cells that gains less than `cell_hysteresis_db`, unless that is 0.
    """

    def __init__(self, world: World, smoothing: float, cell_hysteresis_db: float = 0) -> None:
        self._world = world
        self._node_ids = list(world.nodes["id"])
        self._smoothing = smoothing
        self._cell_hysteresis_db = cell_hysteresis_db
        self._filtered_dbm = world.readings_dbm

    def snapshot(self, serving: NDArray[np.intp], measured_at: datetime) -> SnapshotTables:
        """Each UE reports its serving node, and its strongest base stations and access points."""
        world, sites = self._world, self._world.site_count
        self._filtered_dbm = self._smoothing * self._filtered_dbm + (1 - self._smoothing) * world.readings_dbm
        rsrp_dbm, rssi_dbm = np.hsplit(self._filtered_dbm, [sites])
        reported = np.hstack([_strongest(rsrp_dbm), _strongest(rssi_dbm) & (rssi_dbm >= _FAINTEST_RSSI_DBM)])
        reported[np.arange(len(serving)), serving] = True
        ue, node = reported.nonzero()
        dbm = self._filtered_dbm[reported].clip(*_REPORTABLE_DBM).round(1)
        return build_snapshot(
            nodes=world.nodes,
            ues={
                "id": world.ue_ids,
                "serving": pick(self._node_ids, serving),
                "forbid": self._cells_within_hysteresis(serving, reported),
            },
            measurements={
                "ue": ue,
                "node": node,
                "rsrp_dbm": np.where(node < sites, dbm, np.nan),
                "rssi_dbm": np.where(node < sites, np.nan, dbm),
            },
            header=SnapshotHeader(measured_at=measured_at),
        )

    def _cells_within_hysteresis(
        self, serving: NDArray[np.intp], reported: NDArray[np.bool_]
    ) -> list[list[str]]:
        """A walker's shadowing soon undoes a small gain, and a dwell would hold it on the fading cell."""
        forbidden: list[list[str]] = [[] for _ in serving]
        if not self._cell_hysteresis_db:
            return forbidden
        sites, own = self._world.site_count, serving[:, None]
        own_dbm = np.take_along_axis(self._filtered_dbm, own, axis=1)
        too_close = self._filtered_dbm[:, :sites] < own_dbm + self._cell_hysteresis_db
        between_cells = (own < sites) & (own != np.arange(sites))
        for ue, cell in np.argwhere(reported[:, :sites] & between_cells & too_close).tolist():
            forbidden[ue].append(self._node_ids[cell])
        return forbidden


def _strongest(dbm: NDArray[np.float64]) -> NDArray[np.bool_]:
    count = min(_REPORTED_PER_TIER, dbm.shape[1])
    return dbm >= np.partition(dbm, -count, axis=1)[:, [-count]]
