"""Checks between fields: what fits a node's kind and standard, and what needs another field."""

import numpy as np
from numpy.typing import NDArray

from asra.schema.snapshot import UNAVAILABLE
from asra.snapshot.ids import MISSING, IdIndex
from asra.snapshot.ranges import RowError, quote, refuse
from asra.snapshot.table import Table
from asra.snapshot.tables import SnapshotTables

READING_FIELDS = ("rate_mbps", "sinr_db", "rsrp_dbm", "rsrp_index", "rssi_dbm", "rcpi")
# The solver's limit. It is repeated here so that reading a snapshot does not load the solver.
_WIDEST_WEIGHT_RATIO = 1e6
_KIND_NAMES = {"bs": "a base station", "ap": "an access point"}
_WIFI_WIDTHS_MHZ = {
    "802.11a": (20,),
    "802.11g": (20,),
    "802.11n": (20, 40),
    "802.11ac": (20, 40, 80, 160),
    "802.11ax": (20, 40, 80, 160),
}


def check_consistency(snapshot: SnapshotTables) -> None:
    _check_nodes(snapshot)
    _check_radios(snapshot)
    _check_neighbours(snapshot)
    _check_ues(snapshot)
    _check_measurements(snapshot)


def check_unique_ids(table: Table) -> None:
    if (row := IdIndex(table.texts("id")).first_repeat()) is not None:
        raise RowError(table, row, "id", "duplicate id")


def unknown_id(noun: str, text: str, index: IdIndex) -> str:
    close = index.lookalike(text)
    return f"unknown {noun} {quote(text)}" + (f"; did you mean {quote(close)}?" if close else "")


def _check_kind(table: Table, is_ap: NDArray[np.bool_]) -> None:
    for field in table.columns:
        if kind := table.specs[field].only_for:
            other = "bs" if kind == "ap" else "ap"
            message = f"applies only to {_KIND_NAMES[kind]}, and this node is {_KIND_NAMES[other]}"
            given = table.given(field)
            if table.specs[field].default is not None:
                # A model that is dumped whole spells out the defaults of both kinds.
                given &= table.numbers(field) != table.specs[field].default
            refuse(table, given & (is_ap != (kind == "ap")), field, message)


def _check_nodes(snapshot: SnapshotTables) -> None:
    nodes, is_ap = snapshot.nodes, snapshot.is_ap
    _check_kind(nodes, is_ap)
    if nodes.has("standard"):
        is_wifi = snapshot.follows(*_WIFI_WIDTHS_MHZ)
        refuse(nodes, is_wifi & ~is_ap, "standard", "must be lte or nr for a base station")
        refuse(nodes, ~is_wifi & is_ap, "standard", "must be one of 802.11 for an access point")
    if nodes.has("bandwidth_mhz"):
        for standard, widths in _WIFI_WIDTHS_MHZ.items():
            faulty = snapshot.follows(standard) & ~np.isin(nodes.numbers("bandwidth_mhz"), widths)
            refuse(nodes, faulty, "bandwidth_mhz", f"must be {' or '.join(map(str, widths))} for {standard}")
    for field, most in (("subcarrier_spacing_khz", 15), ("cell_id", 2**28 - 1), ("pci", 503)):
        if nodes.has(field):
            faulty = snapshot.follows("lte") & (nodes.numbers(field) > most)
            refuse(nodes, faulty, field, f"must be at most {most} for LTE; is the standard nr?")
    if nodes.has("channel"):
        refuse(nodes, is_ap & (nodes.numbers("channel") > 255), "channel", "must be at most 255 for Wi-Fi")
    if nodes.has("frequency_mhz"):
        frequency_mhz = nodes.numbers("frequency_mhz")
        faulty = (frequency_mhz > 2500) & (frequency_mhz < 4900)
        refuse(nodes, faulty, "frequency_mhz", "must be in the 2.4, 5 or 6 GHz band")
    faulty = nodes.numbers("min_share") > nodes.numbers("max_share")
    refuse(nodes, faulty, "min_share", "must not be above max_share")


def _check_radios(snapshot: SnapshotTables) -> None:
    nodes = snapshot.nodes
    if not nodes.has("radio_id"):
        return
    first = snapshot.first_of_radio
    for field, values in (
        ("channel", np.nan_to_num(snapshot.primary_mhz)),
        ("scheduler", np.array([scheduler == "planned" for scheduler in nodes.texts("scheduler")])),
        ("background_load", nodes.numbers("background_load")),
    ):
        if (faulty := values != values[first]).any():
            other = quote(snapshot.node_ids[first[faulty.argmax()]])
            refuse(nodes, faulty, field, f"must be the same as that of {other}, which has the same radio_id")


def _check_neighbours(snapshot: SnapshotTables) -> None:
    nodes = snapshot.nodes
    if not nodes.has("neighbours"):
        return
    listener, heard, rssi_dbm = snapshot.neighbours
    repeated = np.ones(len(heard), np.bool_)
    repeated[np.unique(listener.astype(np.int64) * len(nodes) + heard, return_index=True)[1]] = False
    for faulty, field, message in (
        (heard == MISSING, "node", None),
        (~snapshot.is_ap[heard], "node", "must be an access point"),
        (heard == listener, "node", "must not be the access point itself"),
        (repeated, "node", "is listed twice"),
        (~((rssi_dbm >= -200) & (rssi_dbm < 0)), "rssi_dbm", "must be a number from -200 to below 0"),
    ):
        if faulty.any():
            entry = int(faulty.argmax())
            row = int(listener[entry])
            position = entry - int(np.searchsorted(listener, row))
            name = nodes.texts("neighbours")[row][position]["node"] or ""
            message = message or unknown_id("node", name, snapshot.node_index)
            raise RowError(nodes, row, f"neighbours[{position}].{field}", message)


def _check_ues(snapshot: SnapshotTables) -> None:
    ues = snapshot.ues
    if ues.has("weight") and len(ues):
        weight = ues.numbers("weight")
        message = f"must be at least a millionth of the highest weight, which is {weight.max():g}"
        refuse(ues, weight * _WIDEST_WEIGHT_RATIO < weight.max(), "weight", message)
    for field in filter(ues.has, ("pinned", "hold")):
        refuse(ues, ues.flags(field) & (snapshot.serving == MISSING), field, "needs a serving node")
    for field in filter(ues.has, ("forbid", "prefer", "avoid")):
        for row, listed in enumerate(ues.lists(field)):
            for node in listed or ():
                if snapshot.node_index.find(node) == MISSING:
                    raise RowError(ues, row, field, unknown_id("node", node, snapshot.node_index))


def _check_measurements(snapshot: SnapshotTables) -> None:
    measurements, node = snapshot.measurements, snapshot.measurement_node
    _check_kind(measurements, snapshot.is_ap[node])
    empty = np.ones(len(measurements), np.bool_)
    for field in filter(measurements.has, READING_FIELDS):
        empty &= ~measurements.given(field)
    refuse(measurements, empty, None, f"needs at least one of {', '.join(READING_FIELDS)}")
    if measurements.has("rsrp_index"):
        index, is_nr = measurements.numbers("rsrp_index"), snapshot.follows("nr")[node]
        too_high = ~is_nr & (index > 97) & (index != UNAVAILABLE)
        refuse(measurements, too_high, "rsrp_index", "must be from -17 to 97 for LTE; is the standard nr?")
        refuse(measurements, is_nr & (index < 0), "rsrp_index", "must be from 0 to 127 for NR")
    pair = snapshot.measurement_ue.astype(np.int64) * len(snapshot.nodes) + node
    order = np.argsort(pair, kind="stable")
    repeats = order[1:][np.diff(pair[order]) == 0]
    if repeats.size:
        raise RowError(measurements, int(repeats.min()), "node", "the UE has two measurements of this node")
