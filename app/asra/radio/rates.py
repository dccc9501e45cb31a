"""The peak rate of a UE on a node at a given level, within what both of them can do."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from asra.radio import cellular, wifi
from asra.snapshot import SnapshotTables

Floats = NDArray[np.float64]
Rows = NDArray[np.integer[Any]]

# Oldest first. 802.11a and g have the same rates.
_STANDARDS = ("802.11a", "802.11g", "802.11n", "802.11ac", "802.11ax")
_WIDEST_MHZ = np.array([20, 20, 40, 160, 160])


def rate_at(snapshot: SnapshotTables, ue: Rows, node: Rows, level: Floats) -> Floats:
    """The level is the SINR on a base station, and the RSSI on an access point."""
    rate_mbps, on_ap = np.empty(len(node)), snapshot.is_ap[node]
    for rows, rate_of in ((on_ap, wifi_rate_mbps), (~on_ap, _cell_rate_mbps)):
        if rows.any():
            rate_mbps[rows] = rate_of(snapshot, ue[rows], node[rows], level[rows])
    return rate_mbps


def lowest_rate_mbps(snapshot: SnapshotTables, ue: Rows, node: Rows) -> Floats:
    """The rate at −10 dB SINR, or at the first MCS."""
    rate_mbps, on_ap = _cell_rate_mbps(snapshot, ue, node, cellular.LOWEST_SINR_DB), snapshot.is_ap[node]
    silence = np.full(np.count_nonzero(on_ap), -np.inf)
    rate_mbps[on_ap] = wifi_rate_mbps(snapshot, ue[on_ap], node[on_ap], silence, at_least_first_mcs=True)
    return rate_mbps


def wifi_rate_mbps(
    snapshot: SnapshotTables, ue: Rows, node: Rows, rssi_dbm: Floats, *, at_least_first_mcs: bool = False
) -> Floats:
    """`rssi_dbm` has a value, or a row of values, for each link."""
    radio, standard = snapshot.header.radio, _wifi_standard(snapshot, ue, node)
    width_mhz, streams = wifi_width_mhz(snapshot, ue, node), _streams(snapshot, ue, node)
    rate_mbps, mode = np.empty(rssi_dbm.shape), width_mhz.astype(np.intp) * len(_STANDARDS) + standard
    for number in np.flatnonzero(np.bincount(mode)).tolist():
        rows, (width, position) = mode == number, divmod(number, len(_STANDARDS))
        level_dbm = rssi_dbm[rows].T + radio.sensitivity_gain_db
        if at_least_first_mcs:
            level_dbm = np.maximum(level_dbm, wifi.lowest_rssi_dbm(width))
        rate_mbps[rows] = wifi.peak_rate_mbps(
            level_dbm, _STANDARDS[position], width, streams[rows], radio.mac_efficiency
        ).T
    return rate_mbps


def wifi_width_mhz(snapshot: SnapshotTables, ue: Rows, node: Rows) -> Floats:
    width_mhz = snapshot.nodes.numbers("bandwidth_mhz")[node]
    if snapshot.ues.has("wifi_bandwidth_mhz"):
        width_mhz = np.fmin(width_mhz, snapshot.ues.numbers("wifi_bandwidth_mhz")[ue])
    if snapshot.ues.has("wifi_standard"):
        width_mhz = np.minimum(width_mhz, _WIDEST_MHZ[_wifi_standard(snapshot, ue, node)])
    return width_mhz


def _wifi_standard(snapshot: SnapshotTables, ue: Rows, node: Rows) -> NDArray[np.intp]:
    def positions(standards: list[Any]) -> NDArray[np.intp]:
        position = {name: number for number, name in enumerate(_STANDARDS)}
        return np.array([position.get(name, len(_STANDARDS)) for name in standards], np.intp)

    standard = positions(snapshot.standards)[node]
    if snapshot.ues.has("wifi_standard"):
        standard = np.minimum(standard, positions(snapshot.ues.texts("wifi_standard"))[ue])
    return standard


def _streams(snapshot: SnapshotTables, ue: Rows, node: Rows) -> Floats:
    streams = snapshot.nodes.numbers("streams")[node]
    return np.fmin(streams, snapshot.ues.numbers("streams")[ue]) if snapshot.ues.has("streams") else streams


def _cell_rate_mbps(snapshot: SnapshotTables, ue: Rows, node: Rows, sinr_db: Floats | float) -> Floats:
    radio, nodes = snapshot.header.radio, snapshot.nodes
    downlink_mhz = nodes.numbers("bandwidth_mhz") * nodes.numbers("downlink_fraction") * radio.cell_efficiency
    is_nr = snapshot.follows("nr")[node]
    return cellular.peak_rate_mbps(
        sinr_db, downlink_mhz[node], _streams(snapshot, ue, node), is_nr, radio.rate_model
    )
