"""DAWN's `get_hearing_map` and `get_network`."""

from asra.ingest.reports import BUSY, HEARSAY, LOOSE_CAP, STATIONS
from asra.ingest.wifi.beacons import parse_neighbour_report
from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry, is_mac
from asra.ingest.wifi.hostapd_calls import FULLY_BUSY
from asra.ingest.wifi.radio import Radio, band_of, client_standard, describe_radio, newest_standard

_AP_KEYS = ("freq", "ht_support", "vht_support", "channel_utilization", "num_sta")
_READING_KEYS = {"signal", "rcpi"}
_NO_RCPI = -1
_ADVICE = "devices that only walked past are among them, so add DAWN's get_network, which lists the clients"


def is_dawn_ssid(fields: dict[str, object]) -> bool:
    """By its first entry: a client that APs hear, or an AP."""
    key, first = next(iter(fields.items()), ("", None))
    if not (is_mac(key) and isinstance(first, dict)):
        return False
    inner = (value for key, value in first.items() if is_mac(key) and isinstance(value, dict))
    return (
        not first
        or any(key in first for key in (*_AP_KEYS, "channel", "iface"))
        or any(not each or _READING_KEYS & set(each) for each in inner)
    )


def read_dawn_ssid(ssid: Entry, entries: Entries) -> None:
    """Under an SSID stand clients, which hold only objects, or APs, which have values of their own."""
    seen: dict[str, list[object]] = {}
    for entry in ssid.children(only=True):
        if not is_mac(entry.key):
            raise ssid.unknown(entry.key)
        if all(isinstance(value, dict) for value in entry.fields.values()):
            _read_hearing(entry, ssid.key or None, entries, seen)
        else:
            _read_ap(entry, ssid.key or None, entries)


def _read_hearing(client: Entry, ssid: str | None, entries: Entries, seen: dict[str, list[object]]) -> None:
    """Each client's entry repeats what is known of the AP, which `seen` spares reading again."""
    probed_vht = False
    for heard in client.children():
        if seen.get(heard.key) != (about_ap := list(map(heard.fields.get, _AP_KEYS))):
            if not is_mac(heard.key):
                raise client.unknown(heard.key)
            seen[heard.key] = about_ap
            entries.intake.formats.add("DAWN get_hearing_map")
            entries.add_node(heard.key, _radio(heard), ssid=ssid, **_load(heard), **{HEARSAY: True})
        probed_vht |= heard.fields.get("vht_capabilities") is True
        _add_reading(client.key, heard.key, heard, entries)
    entries.add_heard(client.key, _ADVICE, probed_vht=probed_vht)


def _read_ap(ap: Entry, ssid: str | None, entries: Entries) -> None:
    entries.intake.found_clients("DAWN get_network", "add DAWN's get_hearing_map")
    radio, interface = _radio(ap), ap.text("iface")
    entries.add_node(ap.key, radio, ssid=ssid, interface=interface, **_load(ap))
    if (host := ap.text("hostname")) and radio.frequency_mhz:
        entries.add_hosted(f"{host[:200]}/{radio.frequency_mhz}", ap.key, interface, ssid)
    offers_vht = band_of(radio.frequency_mhz) == 5 and ap.flag("vht_support") is not False
    for client in (child for child in ap.children() if is_mac(child.key)):
        standard = client_standard(radio.frequency_mhz, client.flag("ht"), client.flag("vht"), None)
        # DAWN has no flag for 802.11ax, so 802.11ac is only the least that such a client can do.
        cap = {"wifi_standard": standard if client.flag("vht") is False else None, LOOSE_CAP: not offers_vht}
        entries.add_association(client.key, ap.key, client.dbm("signal"), **cap)
        if _READING_KEYS & set(client.fields):
            _add_reading(client.key, ap.key, client, entries)


def _add_reading(ue: str, node: str, link: Entry, entries: Entries) -> None:
    rcpi = link.whole("rcpi")
    if rcpi is None or rcpi == _NO_RCPI:
        entries.add_reading(ue, node, link.signal())
    else:
        entries.add_reading(ue, node, link.dbm("signal"), rcpi % 256, link.whole("rsni") or 0)


def _radio(ap: Entry) -> Radio:
    frequency_mhz = ap.whole("freq")
    reported = parse_neighbour_report(ap.text("neighbor_report"), frequency_mhz) or Radio()
    flagged = client_standard(frequency_mhz, ap.flag("ht_support"), ap.flag("vht_support"), None)
    return describe_radio(
        frequency_mhz=frequency_mhz,
        channel=reported.channel or ap.whole("channel"),
        op_class=reported.op_class or ap.whole("op_class"),
        bandwidth_mhz=reported.bandwidth_mhz,
        standard=newest_standard(flagged, reported.standard),
    )


def _load(ap: Entry) -> dict[str, float | None]:
    busy = ap.whole("channel_utilization")
    return {BUSY: None if busy is None else busy / FULLY_BUSY, STATIONS: ap.whole("num_sta")}
