"""What keeps noise from moving UEs: a running average of each reading, and hysteresis between cells.

The average is the layer 3 filter of a UE, `F = w·F + (1 − w)·M`, on readings as they are reported, in dB.
"""

from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asra.snapshot import SnapshotTables, Table
from asra.snapshot.ids import MISSING
from asra.snapshot.sentinels import NOT_READINGS, real_readings
from asra.snapshot.table import Column

Floats = NDArray[np.float64]

_READINGS = ("rate_mbps", "sinr_db", "rsrp_dbm", "rsrp_index", "rssi_dbm", "rcpi")
_SAME_READING_S = 0.005


class RunningAverage:
    """Of many series at once. One that an update leaves out is forgotten, so the memory never grows."""

    def __init__(self, weight_of_past: float) -> None:
        self._weight = weight_of_past
        self._keys: NDArray[np.int64] = np.empty(0, np.int64)
        self._averages: Floats = np.empty(0)
        self._taken_s: Floats = np.empty(0)

    def update(self, keys: NDArray[np.int64], values: Floats, taken_s: Floats | None = None) -> Floats:
        """Each series' new average. A value with the `taken_s` of the last one is not counted again."""
        taken_s = np.full(len(keys), np.nan) if taken_s is None else taken_s
        averages = values.copy()
        if len(self._keys):
            at = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
            past = self._averages[at]
            weight = np.where(np.abs(taken_s - self._taken_s[at]) < _SAME_READING_S, 1.0, self._weight)
            known = (self._keys[at] == keys) & ~np.isnan(past)
            averages[known] = (values + weight * (past - values))[known]
        order = np.argsort(keys, kind="stable")
        self._keys, self._averages, self._taken_s = keys[order], averages[order], taken_s[order]
        return averages


class Smoother:
    """Averages the readings of one snapshot after another."""

    def __init__(self, weight_of_past: float) -> None:
        self._averages = {field: RunningAverage(weight_of_past) for field in _READINGS if weight_of_past}

    def smooth(self, snapshot: SnapshotTables, now: datetime) -> SnapshotTables:
        if not self._averages:
            return snapshot
        table, links = snapshot.measurements, _link_keys(snapshot)
        taken_s = now.timestamp() - table.numbers("age_s")
        columns = {}
        for field, average in self._averages.items():
            readings = real_readings(table, field) if field in NOT_READINGS else table.numbers(field)
            if field == "rate_mbps":
                # A link that is reported dead must not live on in its average.
                readings[readings == 0] = np.nan
            smoothed = average.update(links, readings, taken_s)
            if table.has(field):
                decimals = 0 if table.specs[field].type == "integer" else 6
                columns[field] = np.where(np.isnan(smoothed), table.columns[field], smoothed.round(decimals))
        return replace(snapshot, measurements=with_columns(table, **columns))


def with_cell_hysteresis(snapshot: SnapshotTables, hysteresis_db: float) -> SnapshotTables:
    """Forbids a UE on a cell each other cell of that channel that is not this much stronger.

    A walker's shadowing soon undoes a small gain, and a dwell would hold it on the fading cell.
    """
    if not hysteresis_db or snapshot.is_ap.all():
        return snapshot
    ue, node, node_ids = snapshot.measurement_ue, snapshot.measurement_node, snapshot.node_ids
    serving, channel = snapshot.serving[ue], snapshot.nodes.numbers("channel", -1)
    # A UE whose cell is off must be free to go anywhere.
    can_stay = (serving != MISSING) & snapshot.nodes.flags("enabled")[serving]
    too_close = np.zeros(len(ue), np.bool_)
    for field in ("rsrp_dbm", "rsrp_index"):
        level_db, own_db = real_readings(snapshot.measurements, field), np.full(len(snapshot.ues), np.nan)
        own_db[ue[node == serving]] = level_db[node == serving]
        too_close |= level_db < own_db[ue] + hysteresis_db
    too_close &= can_stay & (node != serving) & (channel[node] == channel[serving])
    forbidden = [list(ids or ()) for ids in snapshot.ues.lists("forbid")]
    for row, cell, own in zip(*(column[too_close].tolist() for column in (ue, node, serving)), strict=True):
        if own not in map(snapshot.node_index.find, forbidden[row]):
            forbidden[row].append(node_ids[cell])
    return replace(snapshot, ues=with_columns(snapshot.ues, forbid=[ids or None for ids in forbidden]))


def with_columns(table: Table, **columns: Column) -> Table:
    return Table(table.model, len(table), table.columns | columns)


def _link_keys(snapshot: SnapshotTables) -> NDArray[np.int64]:
    """A number for each measurement that depends on the ids of its UE and node, and not on their order."""

    def hashes(ids: list[Any], role: str) -> NDArray[np.int64]:
        return np.fromiter((hash((role, name)) for name in ids), np.int64, len(ids))

    ues, nodes = hashes(snapshot.ue_ids, "ue"), hashes(snapshot.node_ids, "node")
    return ues[snapshot.measurement_ue] ^ nodes[snapshot.measurement_node]
