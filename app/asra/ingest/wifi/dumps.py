"""The JSON that access points and their controllers give. Each kind is known by its shape."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import Any

from asra.ingest.intake import Intake
from asra.ingest.json_text import unknown_json
from asra.ingest.reports import Reports
from asra.ingest.wifi.dawn import is_dawn_ssid, read_dawn_ssid
from asra.ingest.wifi.easymesh import read_easymesh
from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry, is_mac
from asra.ingest.wifi.hostapd_pairs import HostapdPairs
from asra.ingest.wifi.openwifi import read_openwifi
from asra.ingest.wifi.unifi import read_unifi
from asra.ingest.wifi.usteer import is_usteer_node, read_usteer_client, read_usteer_node

_WRAPPERS = ("data", "payload", "params", "state", "result")
"""Keys under which controllers, message queues and JSON-RPC put a dump."""
_NETWORK_KEYS = ("wfa-dataelements:Network", "Network")


class _Shape(Enum):
    EMPTY = auto()
    DAWN_OR_USTEER = auto()
    HOSTAPD_CLIENTS = auto()
    HOSTAPD_STATUS = auto()
    OPENWIFI = auto()
    EASYMESH = auto()
    UNIFI_STATION = auto()


def is_dump(documents: Sequence[Any]) -> bool:
    """By the first object that is not empty. Calls with nothing to list print only empty ones."""
    shapes = (shape for shape, _ in _unwrapped(documents) if shape is not _Shape.EMPTY)
    return next(shapes, _Shape.EMPTY) is not None


def read_dumps(file: str, documents: Sequence[Any], pairs: HostapdPairs, intake: Intake) -> Reports:
    """The outputs of several calls may follow each other in one file. hostapd's wait in `pairs`."""
    entries, stations = Entries(file, intake), list[Entry]()
    for shape, fields in _unwrapped(documents):
        entry, entries.time_s = Entry("", "", fields), None
        match shape:
            case _Shape.DAWN_OR_USTEER:
                _read_steering_daemon(entry, entries)
            case _Shape.HOSTAPD_CLIENTS:
                pairs.add_clients(file, entry)
            case _Shape.HOSTAPD_STATUS:
                pairs.add_status(file, entry)
            case _Shape.OPENWIFI:
                read_openwifi(entry, entries)
            case _Shape.EASYMESH:
                read_easymesh(entry.child(next(key for key in _NETWORK_KEYS if key in fields)), entries)
            case _Shape.UNIFI_STATION:
                stations.append(entry._replace(key=f"data[{len(stations)}]"))
            case None:
                raise unknown_json(fields)
    if stations:
        read_unifi(stations, entries)
    return entries.reports()


def _read_steering_daemon(dump: Entry, entries: Entries) -> None:
    for entry in dump.children(only=True):
        if is_usteer_node(entry.key):
            read_usteer_node(entry, entries)
        elif is_mac(entry.key) and not any(map(is_mac, entry.fields)):
            read_usteer_client(entry, entries)
        else:
            read_dawn_ssid(entry, entries)


def _unwrapped(values: Sequence[Any]) -> Iterator[tuple[_Shape | None, Any]]:
    for value in values:
        if isinstance(value, list):
            yield from _unwrapped(value)
        elif not isinstance(value, dict):
            yield None, value
        elif (shape := _shape(value)) is None and (inner := _wrapped(value)) is not None:
            yield from _unwrapped([inner])
        else:
            yield shape, value


def _wrapped(fields: dict[str, Any]) -> object:
    match fields:
        case {"result": [0, *answer]}:
            return answer
    return next((fields[key] for key in _WRAPPERS if isinstance(fields.get(key), dict | list)), None)


def _shape(fields: dict[str, Any]) -> _Shape | None:
    match fields:
        case {"freq": _, "clients": dict()}:
            return _Shape.HOSTAPD_CLIENTS
        case {"status": str(), "bssid": str(), "freq": _}:
            return _Shape.HOSTAPD_STATUS
        case {"interfaces": list(), "radios": list()} | {"interfaces": list(), "unit": dict()}:
            return _Shape.OPENWIFI
        case {"wfa-dataelements:Network": dict()} | {"Network": {"DeviceList": list()}}:
            return _Shape.EASYMESH
        case {"mac": str(), "is_wired": bool()} | {"mac": str(), "ap_mac": str(), "essid": str()}:
            return _Shape.UNIFI_STATION
    key, first = next(((key, value) for key, value in fields.items() if value != {}), (None, None))
    if key is None:
        return _Shape.DAWN_OR_USTEER if any(map(is_usteer_node, fields)) else _Shape.EMPTY
    is_known = isinstance(first, dict) and (
        is_usteer_node(key) or (is_mac(key) and any(map(is_usteer_node, first))) or is_dawn_ssid(first)
    )
    return _Shape.DAWN_OR_USTEER if is_known else None
