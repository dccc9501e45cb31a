"""The fields that a table can hold, and the headers that they go by."""

import re
import unicodedata
from collections.abc import Mapping

from asra.ingest.reports import POWER
from asra.schema.snapshot import Measurement, Node, Ue

UE_FIELDS = ("ue", "measured_at", *(name for name in Ue.model_fields if name not in ("id", "measurements")))
UE_COLUMNS = {"ue_streams" if name == "streams" else name: name for name in UE_FIELDS}
"""The UE's fields by their names in a table, where `streams` is the node's."""
LINK_FIELDS = (*Measurement.model_fields, POWER)
NODE_FIELDS = tuple(name for name in Node.model_fields if name != "id")

# Other names, the surest first. Units that could be mistaken, as in a bare "rate", are not guessed.
_ALSO_CALLED = {
    "ue": "ueid imsi client clientmac sta station stationmac device deviceid mac macaddress",
    "node": "nodeid cell cellname ap apid apname bssid cellid eci nci localcellid",
    "id": "node nodeid cell cellname ap apid apname name bssid cellid eci nci",
    "serving": "servingnode servingcell servingcellid servingap servingbssid",
    "mac": "macaddress clientmac stationmac stamac devicemac",
    "ue_streams": "clientstreams stationstreams",
    "streams": "nodestreams apstreams",
    "max_ues": "maxassoc",
    "neighbours": "neighbors",
    "measured_at": "timestamp datetime time date",
    "rsrp_dbm": "rsrp ssrsrp ssrsrpdbm",
    "rssi_dbm": "rssi",
    "sinr_db": "sinr",
    POWER: "signal signaldbm signalstrength signalstrengthdbm",
    "channel": "earfcn arfcn nrarfcn",
    "cell_id": "eci nci rawcellid",
    "bandwidth_mhz": "bandwidth",
    "interface": "iface",
}
ENB, TECHNOLOGY, BAND = "enb", "technology", "band"
HELPER_KEYS = {
    ENB: ("enb", "enbid", "enodeb", "enodebid", "nodehex"),
    TECHNOLOGY: ("networkmode", "rat", "networktype", "networktech", "nettype", "technology", "tech"),
    BAND: ("frequency", "freq", "freqmhz", "frequencyghz", "band", "frequencyband", "radioband"),
}
"""Columns that hold no field, and tell how to read those that do."""
_UNIT_SPELLINGS = re.compile(r"(mbits|mbitps)$")


def header_key(header: str) -> str:
    """`RSRP (dBm)`, `rsrp_dbm` and `RsrpDbm` are one header."""
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", header).casefold())
    return _UNIT_SPELLINGS.sub("mbps", letters).removesuffix("utc") or header.strip()


def _keys(*fields: str) -> Mapping[str, tuple[str, ...]]:
    return {field: (header_key(field), *_ALSO_CALLED.get(field, "").split()) for field in fields}


# A column goes to the first field that wants it, so the ids come first.
READING_TABLE_KEYS = _keys("ue", "node", *UE_COLUMNS, *LINK_FIELDS, *NODE_FIELDS)
NODE_TABLE_KEYS = _keys("id", *NODE_FIELDS)
HEARING_TABLE_KEYS = {
    "node": ("node", "ap", "apname", "id", "listener", "from"),
    "neighbour": (
        "neighbour",
        "neighbor",
        "neighbourbssid",
        "neighborbssid",
        "heard",
        "hears",
        "to",
        "bssid",
    ),
    "rssi_dbm": ("rssidbm", "rssi", "signal", "signaldbm", "dbm"),
}
_KNOWN_KEYS = {
    key
    for table in (READING_TABLE_KEYS, NODE_TABLE_KEYS, HEARING_TABLE_KEYS)
    for keys in table.values()
    for key in keys
}


def is_known_header(header: str) -> bool:
    return header_key(header) in _KNOWN_KEYS
