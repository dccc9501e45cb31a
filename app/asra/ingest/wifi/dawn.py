"""DAWN's `get_hearing_map` and `get_network`."""

from asra.ingest.wifi.entries import Entries, Entry, is_mac
from asra.ingest.wifi.radio import FIVE_GHZ_MHZ, SIX_GHZ_MHZ, channel_at

_NO_SIGNAL, _NO_RCPI = 0, -1
_ADVICE = "DAWN's get_network lists the clients that are connected"


def read_dawn_ssid(ssid: Entry, entries: Entries) -> None:
    """Under an SSID stand clients, which hold only objects, or APs, which have values of their own."""
    for entry in ssid.children(only=True):
        if not is_mac(entry.key):
            raise ssid.unknown(entry.key)
        if all(isinstance(value, dict) for value in entry.fields.values()):
            _read_hearing(entry, ssid.key or None, entries)
        else:
            _read_ap(entry, ssid.key or None, entries)


def _read_hearing(client: Entry, ssid: str | None, entries: Entries) -> None:
    entries.add_ue(client.key, _ADVICE)
    for heard in client.children():
        if not is_mac(heard.key):
            raise client.unknown(heard.key)
        entries.add_node(
            heard.key, ssid=ssid, channel=channel_at(heard.whole("freq")), standard=_standard(heard)
        )
        signal, rcpi = heard.whole("signal"), heard.whole("rcpi")
        if rcpi not in (None, _NO_RCPI):
            signal = None if signal == _NO_SIGNAL else signal
        elif signal is not None:
            rcpi = None
        entries.add_reading(client.key, heard.key, signal, rcpi)


def _read_ap(ap: Entry, ssid: str | None, entries: Entries) -> None:
    entries.add_node(
        ap.key,
        ssid=ssid,
        channel=ap.whole("channel") or channel_at(ap.whole("freq")),
        op_class=ap.whole("op_class") or None,
        interface=ap.text("iface"),
        standard=_standard(ap),
    )
    for client in (child for child in ap.children() if is_mac(child.key)):
        signal = client.whole("signal")
        entries.add_association(client.key, ap.key, signal)
        if signal is not None:
            entries.add_reading(client.key, ap.key, signal)


def _standard(ap: Entry) -> str | None:
    """None for 802.11n, the default, and where the dump does not say."""
    frequency_mhz = ap.whole("freq")
    if not frequency_mhz:
        return None
    if frequency_mhz >= SIX_GHZ_MHZ:
        return "802.11ax"
    if frequency_mhz >= FIVE_GHZ_MHZ and ap.flag("vht_support"):
        return "802.11ac"
    if ap.flag("ht_support") is False:
        return "802.11a" if frequency_mhz >= FIVE_GHZ_MHZ else "802.11g"
    return None
