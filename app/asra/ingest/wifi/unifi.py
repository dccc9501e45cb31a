"""The station list of a UniFi controller, `stat/sta`. It tells of an AP only through the AP's clients."""

from collections import defaultdict

from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry
from asra.ingest.wifi.hostapd_pairs import BEACON_ADVICE
from asra.ingest.wifi.radio import SIX_GHZ_CLASSES, WIDTHS_MHZ, describe_radio, newest_standard

_STANDARDS = {
    "a": "802.11a",
    "b": "802.11g",
    "g": "802.11g",
    **dict.fromkeys(("n", "ng", "na"), "802.11n"),
    "ac": "802.11ac",
    **dict.fromkeys(("ax", "be"), "802.11ax"),
}
_ADVICE = f"add a table of what the stations hear of other APs, or {BEACON_ADVICE.removeprefix('add ')}"


def read_unifi(stations: list[Entry], entries: Entries) -> None:
    entries.intake.found_clients("UniFi station list", _ADVICE)
    radios: defaultdict[tuple[str, int | None, bool], list[tuple[str, Entry]]] = defaultdict(list)
    for station in stations:
        if station.flag("is_wired") or (bssid := station.mac("bssid")) is None:
            entries.intake.warn_of_unassociated(1)
        else:
            box = station.mac("ap_mac") or bssid
            radios[box, station.whole("channel"), station.text("radio") == "6e"].append((bssid, station))
    for (box, channel, is_6_ghz), clients in radios.items():
        # A radio offers at least what its best client uses.
        radio = describe_radio(
            channel=channel,
            op_class=SIX_GHZ_CLASSES[0] if is_6_ghz else None,
            bandwidth_mhz=max(_width_mhz(station) for _, station in clients),
            standard=newest_standard("802.11n", *(_standard(station) for _, station in clients)),
        )
        for bssid, station in clients:
            entries.time_s = None
            radio_id = f"{box}/{radio.frequency_mhz}" if radio.frequency_mhz else None
            entries.add_node(bssid, radio, ssid=station.text("essid"), radio_id=radio_id)
            _read_station(station, bssid, radio.bandwidth_mhz or 0, entries)


def _read_station(station: Entry, bssid: str, radio_width_mhz: int, entries: Entries) -> None:
    """`signal` is in dBm. `rssi` is in dB above the noise."""
    if (mac := station.mac("mac")) is None:
        raise station.wrong("mac", "a MAC address")
    entries.time_s, width_mhz = station.whole("last_seen"), _width_mhz(station)
    entries.add_association(
        mac,
        bssid,
        station.dbm("signal"),
        wifi_standard=_standard(station),
        streams=station.whole("nss") or None,
        wifi_bandwidth_mhz=width_mhz if width_mhz in WIDTHS_MHZ and width_mhz < radio_width_mhz else None,
    )
    entries.add_reading(mac, bssid, station.dbm("signal"))


def _width_mhz(station: Entry) -> int:
    return station.whole("channel_width") or station.whole("channelWidth") or 0


def _standard(station: Entry) -> str | None:
    return _STANDARDS.get(station.text("radio_proto") or "")
