"""What an 802.11v BSS transition request needs, whichever tool sends it.

Every text here has matched a strict pattern, so none of it can mean anything to a shell.
"""

import re
from dataclasses import dataclass

from asra.export.moves import InexpressibleError, Move, Row
from asra.ingest.wifi.radio import channel_at, frequency_of, operating_class
from asra.schema.base import MAC_PATTERN

VALIDITY_BEACONS = 255
HIGHEST_PREFERENCE = "0301ff"
MBO_LOAD_BALANCING = 4
MBO_USE_CELLULAR = 255

_INTERFACE = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,14}")
_PHY_TYPES = {"802.11a": 4, "802.11g": 6, "802.11n": 7, "802.11ac": 9, "802.11ax": 14}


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
    channel, op_class, frequency_mhz = (ap.get(field) for field in ("channel", "op_class", "frequency_mhz"))
    width_mhz = 20
    if frequency_mhz:
        channel, width_mhz = channel_at(round(frequency_mhz)), int(ap.get("bandwidth_mhz") or 20)
    if channel is None:
        raise InexpressibleError("its target has no channel")
    if not op_class and (primary_mhz := round(frequency_mhz or 0) or frequency_of(channel)):
        op_class = operating_class(primary_mhz, width_mhz) or operating_class(primary_mhz)
    if not op_class:
        raise InexpressibleError("its target has no op_class, and its channel implies none")
    return Neighbour(bssid, int(op_class), int(channel), _PHY_TYPES[ap["standard"]])


def _address(row: Row, field: str, owner: str) -> str:
    address: str = row.get(field) or row["id"]
    if not re.fullmatch(MAC_PATTERN, address):
        raise InexpressibleError(f"{owner} has no {field}")
    return address.lower().replace("-", ":")
