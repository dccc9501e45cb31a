"""usteer's `get_clients`, `local_info` and `remote_info`."""

import re

from asra.ingest.reports import USTEER_NODE
from asra.ingest.wifi.entries import Entries, Entry, is_mac
from asra.ingest.wifi.radio import SIX_GHZ_MHZ, channel_at

_NODE = re.compile(USTEER_NODE)
_NO_SIGNAL = 255
_NO_BSSID = "00:00:00:00:00:00"


def is_usteer_node(name: str) -> bool:
    return _NODE.search(name) is not None


def read_usteer_client(client: Entry, entries: Entries) -> None:
    entries.add_ue(client.key)
    for heard in client.children(only=True):
        if not is_usteer_node(heard.key):
            raise client.unknown(heard.key)
        signal = heard.whole("signal")
        signal = None if signal == _NO_SIGNAL else signal
        entries.add_node(heard.key, interface=_interface(heard.key))
        entries.add_reading(client.key, heard.key, signal)
        if heard.flag("connected"):
            entries.add_association(client.key, heard.key, signal)


def read_usteer_node(node: Entry, entries: Entries) -> None:
    if client := next(filter(is_mac, node.fields), None):  # as connected_clients prints
        raise node.unknown(client)
    bssid, frequency_mhz = node.text("bssid"), node.whole("freq")
    entries.add_node(
        node.key,
        bssid=None if bssid == _NO_BSSID else bssid,
        ssid=node.text("ssid") or _reported_ssid(node),
        interface=_interface(node.key),
        channel=channel_at(frequency_mhz),
        standard="802.11ax" if (frequency_mhz or 0) >= SIX_GHZ_MHZ else None,
        max_ues=node.whole("max_assoc") or None,
    )


def _interface(name: str) -> str | None:
    return name.partition("hostapd.")[2] or None


def _reported_ssid(node: Entry) -> str | None:
    """Older versions give the SSID only in the neighbour report: BSSID, SSID, and the report in hex."""
    match node.fields.get("rrm_nr"):
        case [_, ssid, _]:
            return node._replace(fields={"rrm_nr": ssid}).text("rrm_nr")
    return None
