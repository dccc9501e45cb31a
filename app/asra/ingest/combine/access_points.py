"""What follows for the access points once all files are read."""

import polars as pl

from asra.ingest.intake import Intake, examples
from asra.ingest.neighbours import NeighbourReader
from asra.ingest.reports import HEARSAY, NEIGHBOURS, NO_LIMIT, STRANGER, UNCAPPED, optional
from asra.schema.base import MAC_PATTERN
from asra.snapshot import SnapshotTables

_DEFAULT_SEATS = 64
_WIDE_CENTRES = [float(channel) for channel in (*range(38, 63, 4), *range(102, 143, 4), *range(151, 176, 4))]
_OF_APS_ONLY = ("frequency_mhz", "radio_id", "neighbours")
"""A table of cells may well have such columns, with other meanings."""
_OF_THE_RADIO = ("scheduler", "background_load")
_IS_AP = pl.col("kind") == "ap"


def complete_aps(
    nodes: pl.DataFrame, ues: pl.DataFrame, scans: NeighbourReader, intake: Intake
) -> pl.DataFrame:
    for field in (field for field in _OF_APS_ONLY if field in nodes):
        cells = nodes.filter(~_IS_AP, pl.col(field).is_not_null())["id"]
        message = f"{field} is a field of access points, and was not read for {examples(cells)}."
        intake.warn("fields_unused", message, len(cells))
        nodes = nodes.with_columns(pl.when(_IS_AP).then(field))
    if "ssid" in nodes and "frequency_mhz" in nodes:
        nodes = _with_sibling_radios(nodes, intake)
    if "radio_id" in nodes:
        for own in (pl.col(field) for field in _OF_THE_RADIO if field in nodes):
            of_radio = pl.when(pl.col("radio_id").is_not_null()).then(
                own.first(ignore_nulls=True).over("radio_id")
            )
            nodes = nodes.with_columns(own.fill_null(of_radio))
    _warn_of_unknown_channels(nodes, intake)
    return _with_neighbours(_with_seats(nodes, ues), scans)


def warn_if_nothing_to_steer(snapshot: SnapshotTables, intake: Intake) -> None:
    has_choice = (snapshot.measurement_node != snapshot.serving[snapshot.measurement_ue]).any()
    if intake.steering_advice and not has_choice:
        message = "Each UE has a reading of its own AP only, so nothing can be steered from this input alone"
        intake.warn("nothing_to_steer", f"{message}; {intake.steering_advice}.", len(snapshot.ues))


def _warn_of_unknown_channels(nodes: pl.DataFrame, intake: Intake) -> None:
    channel = optional(nodes, "channel").cast(pl.Float64)
    is_described = pl.col(HEARSAY) | (pl.col(UNCAPPED) & optional(nodes, "bandwidth_mhz").is_not_null())
    is_unknown = (is_described & channel.is_null()) | channel.is_in(_WIDE_CENTRES)
    ids = nodes.filter(_IS_AP, is_unknown, optional(nodes, "frequency_mhz").is_null(), ~pl.col(STRANGER))[
        "id"
    ]
    message = (
        f"The files give no primary channel, or only a wide one's centre, for {examples(ids)}. "
        "Shared air and the exports need it; give channel in a node table."
    )
    intake.warn("channel_unknown", message, len(ids))


def _with_sibling_radios(nodes: pl.DataFrame, intake: Intake) -> pl.DataFrame:
    """A radio derives the BSSIDs of its SSIDs from one address, by changing the first byte or the last."""
    radio_id = optional(nodes, "radio_id", pl.String)
    bssid = pl.coalesce(optional(nodes, "bssid", pl.String), "id")
    is_open = pl.col(UNCAPPED) & radio_id.is_null() & bssid.str.contains(MAC_PATTERN)
    family = pl.when(is_open).then(pl.concat_str(bssid.str.slice(3, 11), "frequency_mhz"))
    differ_in_ssid = pl.col("ssid").drop_nulls().n_unique() == pl.len()
    are_siblings = (pl.len() > 1) & (differ_in_ssid | (bssid.str.slice(3).n_unique() == 1))
    found = pl.when(are_siblings.over(family) & family.is_not_null()).then(pl.col("id").first().over(family))
    ids = nodes.filter(found.is_not_null())["id"]
    message = f"APs with like BSSIDs on one channel were taken for the SSIDs of one radio: {examples(ids)}."
    intake.warn("radio_assumed", message, len(ids))
    return nodes.with_columns(radio_id.fill_null(found))


def _with_seats(nodes: pl.DataFrame, ues: pl.DataFrame) -> pl.DataFrame:
    """A stranger has none. An AP that is seen to hold more than the default evidently has no such limit."""
    seats = [optional(nodes, "max_ues"), pl.when(STRANGER).then(0)]
    if UNCAPPED in nodes:
        crowded = ues.group_by("serving").len().filter(pl.col("len") > _DEFAULT_SEATS)["serving"]
        seats.append(pl.when(UNCAPPED, pl.col("id").is_in(crowded.implode())).then(NO_LIMIT))
    return nodes.with_columns(pl.coalesce(seats))


def _with_neighbours(nodes: pl.DataFrame, scans: NeighbourReader) -> pl.DataFrame:
    """Scans stand against lists in the other files, which may name a neighbour by its BSSID."""
    if not scans and "neighbours" not in nodes:
        return nodes
    aps = nodes.filter(_IS_AP).to_dicts()
    ids = {ap.get("bssid"): ap["id"] for ap in aps} | {ap["id"]: ap["id"] for ap in aps}
    lists = {
        ap["id"]: [
            each | {"node": ids.get(each["node"], ids.get(each["node"].lower(), each["node"]))}
            for each in listed
        ]
        for ap in aps
        if (listed := ap.get("neighbours")) is not None
    }
    for node, heard in scans.neighbours(aps).items():
        lists[node] = [{"node": other, "rssi_dbm": rssi_dbm} for other, rssi_dbm in heard.items()]
    return nodes.with_columns(pl.Series("neighbours", list(map(lists.get, nodes["id"])), NEIGHBOURS))
