"""What an 802.11v BSS transition request needs, whichever tool sends it.

Every text here has matched a strict pattern, so none of it can mean anything to a shell.
"""

import re
from dataclasses import dataclass

from asra.export.moves import InexpressibleError, Move, Row
from asra.schema.base import MAC_PATTERN

VALIDITY_BEACONS = 255
HIGHEST_PREFERENCE = "0301ff"
MBO_LOAD_BALANCING = 4
MBO_USE_CELLULAR = 255

_INTERFACE = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,14}")
_PHY_TYPES = {"802.11a": 4, "802.11g": 6, "802.11n": 7, "802.11ac": 9, "802.11ax": 14}
# The 20 MHz classes. 6 GHz reuses channel numbers, so it comes last: there a node needs its `op_class`.
_CHANNELS_BY_CLASS = {
    81: range(1, 14),
    82: range(14, 15),
    115: range(36, 49, 4),
    118: range(52, 65, 4),
    121: range(100, 145, 4),
    125: range(149, 178, 4),
    131: range(1, 234, 4),
}


@dataclass(frozen=True)
class Neighbour:
    """The access point to move to."""

    bssid: str
    op_class: int
    channel: int
    phy_type: int


@dataclass(frozen=True)
class Transition:
    """A request from `interface` to `station`. With no neighbour it is a hint to use cellular."""

    interface: str
    station: str
    neighbour: Neighbour | None


def transition(move: Move) -> Transition:
    if move.source["kind"] != "ap":
        raise InexpressibleError("the UE is on a base station, and hostapd reaches only its own stations")
    station = _address(move.ue, "mac", "the UE")
    interface = move.source.get("interface")
    if interface is None:
        raise InexpressibleError("its access point has no interface")
    if not _INTERFACE.fullmatch(interface):
        raise InexpressibleError("the interface of its access point is not a plain interface name")
    return Transition(interface, station, _neighbour(move.target) if move.target["kind"] == "ap" else None)


def _neighbour(ap: Row) -> Neighbour:
    bssid = _address(ap, "bssid", "its target")
    if ap.get("channel") is None:
        raise InexpressibleError("its target has no channel")
    channel, op_class = int(ap["channel"]), ap.get("op_class")
    if op_class is None:
        op_class = next((key for key, channels in _CHANNELS_BY_CLASS.items() if channel in channels), None)
    if op_class is None:
        raise InexpressibleError("its target has no op_class, and its channel implies none")
    return Neighbour(bssid, int(op_class), channel, _PHY_TYPES[ap["standard"]])


def _address(row: Row, field: str, owner: str) -> str:
    address: str = row.get(field) or row["id"]
    if not re.fullmatch(MAC_PATTERN, address):
        raise InexpressibleError(f"{owner} has no {field}")
    return address.lower().replace("-", ":")
