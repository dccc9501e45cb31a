"""The fields that a table can hold, and the headers that they go by."""

import re
import unicodedata
from collections.abc import Mapping

from asra.ingest.reports import POWER
from asra.schema.snapshot import Measurement, Node, Ue

# In a table, `streams` is the node's.
_NOT_OF_UES = ("id", "measurements", "streams", "wifi_standard")
UE_FIELDS = ("ue", "measured_at", *(name for name in Ue.model_fields if name not in _NOT_OF_UES))
LINK_FIELDS = (*Measurement.model_fields, POWER)
NODE_FIELDS = tuple(name for name in Node.model_fields if name not in ("id", "neighbours"))

# Other names, the surest first. Units that could be mistaken, as in a bare "rate", are not guessed.
_ALSO_CALLED = {
    "ue": "ueid imsi client clientmac sta station stationmac device deviceid mac macaddress",
    "node": "nodeid cell cellname ap apid apname bssid cellid eci nci",
    "id": "node nodeid cell cellname ap apid apname name bssid cellid eci nci",
    "serving": "servingnode servingcell servingcellid servingap servingbssid",
    "measured_at": "timestamp datetime time date",
    "rsrp_dbm": "rsrp",
    "rssi_dbm": "rssi",
    "sinr_db": "sinr",
    POWER: "signal signaldbm signalstrength signalstrengthdbm",
    "channel": "earfcn arfcn nrarfcn",
    "cell_id": "eci nci",
    "bandwidth_mhz": "bandwidth",
    "interface": "iface",
}
_UNIT_SPELLINGS = re.compile(r"(mbits|mbitps)$")


def header_key(header: str) -> str:
    """`RSRP (dBm)`, `rsrp_dbm` and `RsrpDbm` are one header."""
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", header).casefold())
    return _UNIT_SPELLINGS.sub("mbps", letters).removesuffix("utc") or header.strip()


def _keys(*fields: str) -> Mapping[str, tuple[str, ...]]:
    return {field: (header_key(field), *_ALSO_CALLED.get(field, "").split()) for field in fields}


# A column goes to the first field that wants it, so the ids come first.
READING_TABLE_KEYS = _keys("ue", "node", *UE_FIELDS, *LINK_FIELDS, *NODE_FIELDS)
NODE_TABLE_KEYS = _keys("id", *NODE_FIELDS)
