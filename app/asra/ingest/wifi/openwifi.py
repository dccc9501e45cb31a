"""The state that an OpenWiFi (uCentral) access point sends to its gateway."""

import re

from asra.ingest.reports import BUSY, OWN_BUSY
from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry
from asra.ingest.wifi.hostapd_pairs import BEACON_ADVICE
from asra.ingest.wifi.radio import SIX_GHZ_CLASSES, band_of, describe_radio, newest_standard

_RATE_FLAGS = {"ht": "802.11n", "vht": "802.11ac", "he": "802.11ax", "eht": "802.11ax"}
_MOST_STREAMS = 4


def read_openwifi(state: Entry, entries: Entries) -> None:
    entries.intake.found_clients("OpenWiFi state", BEACON_ADVICE)
    entries.time_s = state.child("unit").whole("localtime")
    radios, names = state.items("radios"), dict[str, str]()
    for ssid in (ssid for interface in state.items("interfaces") for ssid in interface.items("ssids")):
        bssid, stations = ssid.mac("bssid"), ssid.items("associations")
        # The peers of a mesh or client interface are other APs.
        if bssid is None or ssid.text("mode") not in (None, "ap"):
            entries.intake.warn_of_unassociated(len(stations))
            continue
        standards = [_read_station(station, bssid, entries) for station in stations]
        radio = _radio_of(ssid, radios)
        is_6_ghz = "6G" in str((radio.fields.get("band"), ssid.fields.get("band"))).upper()
        # The centre of a wide channel may stand first, so it tells only the band.
        frequency = re.search(r"\d{4}", str(radio.fields.get("frequency")))
        is_6_ghz |= frequency is not None and band_of(int(frequency[0])) == 6
        width = re.match(r"\d{1,3}", str(radio.fields.get("channel_width")))
        entries.add_node(
            bssid,
            describe_radio(
                channel=radio.whole("channel"),
                op_class=SIX_GHZ_CLASSES[0] if is_6_ghz else None,
                bandwidth_mhz=int(width[0]) if width else None,
                standard=newest_standard(*standards),
            ),
            ssid=ssid.text("ssid"),
            interface=ssid.text("iface"),
            radio_id=names.setdefault(radio.key, bssid) if radio.fields else None,
            **_busy_time(radio),
        )


def _radio_of(ssid: Entry, radios: list[Entry]) -> Entry:
    reference = ssid.child("radio")
    number = (reference.text("$ref") or reference.text("ref") or "").rpartition("/")[2]
    referred = (radio for radio in radios if radio.key == f"radios[{number}]")
    of_phy = (radio for radio in radios if ssid.text("phy") and radio.text("phy") == ssid.text("phy"))
    return next(referred, None) or next(of_phy, Entry("", "", {}))


def _read_station(station: Entry, bssid: str, entries: Entries) -> str | None:
    """Gives its standard. Its own `bssid` is not the AP: some versions put the station there."""
    if (mac := station.mac("station") or station.mac("bssid")) is None:
        raise station.wrong("station", "a MAC address")
    rates = [station.child("tx_rate"), station.child("rx_rate")]
    standard = newest_standard(
        *(each for rate in rates for flag, each in _RATE_FLAGS.items() if rate.flag(flag))
    )
    streams = max(map(_streams, rates)) or None
    entries.add_association(mac, bssid, station.dbm("rssi"), wifi_standard=standard, streams=streams)
    entries.add_reading(mac, bssid, station.dbm("rssi"), age_s=station.whole("inactive"))
    return standard


def _streams(rate: Entry) -> int:
    """0 if unknown. Some versions repeat the MCS as `nss`, which shows once it is above 2."""
    streams = rate.whole("nss") or 0
    return streams if 0 < streams <= (2 if streams == rate.whole("mcs") else _MOST_STREAMS) else 0


def _busy_time(radio: Entry) -> dict[str, float]:
    active, busy, sent, received = (
        radio.whole(f"{name}_ms") for name in ("active", "busy", "transmit", "receive")
    )
    if active and busy is not None and sent is not None:
        return {BUSY: busy / active, OWN_BUSY: (sent + (received or 0)) / active}
    if (percent := radio.whole("chanUtil")) is not None:
        return {BUSY: percent / 100}
    return {BUSY: busy / active} if active and busy is not None else {}
