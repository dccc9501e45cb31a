"""usteer's `get_clients`, `connected_clients`, `local_info` and `remote_info`."""

import re

from asra.ingest.reports import BUSY, NO_LIMIT, STATIONS, USTEER_NODE
from asra.ingest.wifi.beacons import parse_neighbour_report
from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry, is_mac
from asra.ingest.wifi.radio import describe_radio

_NODE = re.compile(USTEER_NODE)
_ADVICE = "turn on usteer's roam scans, so that other APs hear the stations, or add a hostapd log"


def is_usteer_node(name: str) -> bool:
    return _NODE.search(name) is not None


def read_usteer_client(client: Entry, entries: Entries) -> None:
    entries.intake.found_clients("usteer get_clients", _ADVICE)
    entries.add_heard(client.key)
    for heard in client.children(only=True):
        if not is_usteer_node(heard.key):
            raise client.unknown(heard.key)
        signal = heard.signal()
        _add_named(heard.key, entries)
        entries.add_reading(client.key, heard.key, signal)
        if heard.flag("connected"):
            entries.add_association(client.key, heard.key, signal)


def read_usteer_node(node: Entry, entries: Entries) -> None:
    """`connected_clients` has stations under a node, and the other calls the node's own values."""
    _add_named(node.key, entries)
    if not all(map(is_mac, node.fields)):
        return _read_info(node, entries)
    entries.intake.found_clients("usteer connected_clients", "add usteer's get_clients")
    for client in node.children(only=True):
        entries.add_association(client.key, node.key, client.dbm("signal"))
        entries.add_reading(client.key, node.key, client.dbm("signal"))
        for report in client.items("measurements"):
            _read_measurement(client.key, report, entries)
    return None


def _read_measurement(ue: str, report: Entry, entries: Entries) -> None:
    """The RCPI is read, not usteer's `rssi`, which takes any report with an RSNI of 0 for signed dBm."""
    if (node := report.text("node")) is None:
        raise report.wrong("node", "the name of an AP")
    rcpi, age_ms = report.whole("rcpi"), report.whole("age")
    if rcpi is None and (rssi_dbm := report.dbm("rssi")):
        rcpi = 2 * (rssi_dbm + 110)
    _add_named(node, entries)
    entries.add_reading(ue, node, None, rcpi, report.whole("rsni"), None if age_ms is None else age_ms / 1000)


def _read_info(node: Entry, entries: Entries) -> None:
    entries.intake.formats.add("usteer remote_info" if "#" in node.key else "usteer local_info")
    frequency_mhz, most, load = node.whole("freq"), node.whole("max_assoc"), node.whole("load")
    own = _own_report(node)
    ssid = node.text("ssid") or own.text("ssid")
    radio = parse_neighbour_report(own.text("report"), frequency_mhz)
    radio = radio or describe_radio(frequency_mhz=frequency_mhz)
    entries.add_node(
        node.key,
        radio,
        bssid=node.mac("bssid") or own.mac("bssid"),
        ssid=ssid,
        max_ues=NO_LIMIT if most == 0 else most,
        **{BUSY: None if load is None else load / 100, STATIONS: node.whole("n_assoc")},
    )
    if radio.frequency_mhz:
        host = node.key.rpartition("#")[0] or "local"
        entries.add_hosted(f"{host[:200]}/{radio.frequency_mhz}", node.key, None, ssid)


def _add_named(name: str, entries: Entries) -> None:
    entries.add_node(name, interface=name.partition("hostapd.")[2] or None)


def _own_report(node: Entry) -> Entry:
    """`rrm_nr` is a list of three. Older versions give the SSID nowhere else."""
    values = node.fields.get("rrm_nr")
    named = zip(("bssid", "ssid", "report"), values if isinstance(values, list) else (), strict=False)
    return Entry(node.place, "rrm_nr", dict(named))
