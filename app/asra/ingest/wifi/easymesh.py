"""The Wi-Fi Alliance's Data Elements, as an EasyMesh controller reports its network."""

import base64
from datetime import datetime

from asra.ingest.reports import BUSY, OWN_BUSY
from asra.ingest.wifi.entries import Entries
from asra.ingest.wifi.entry import Entry
from asra.ingest.wifi.hostapd_calls import FULLY_BUSY
from asra.ingest.wifi.radio import Radio, describe_radio, frequency_of, newest_standard, width_of
from asra.ingest.wifi.rcpi import RcpiReport, dbm_of_rcpi, judge_scale, standard_rcpi
from asra.snapshot.times import with_zone

_ADVICE = "have the controller query unassociated stations, which fills each radio's UnassociatedStaList"
_STANDARDS = {"HTCapabilities": "802.11n", "VHTCapabilities": "802.11ac", "HECapabilities": "802.11ax"}
_HIGHEST_RCPI, _NO_RSNI = 220, 255
_SENT_STREAMS_BIT, _RECEIVED_STREAMS_BIT = 6, 4


def read_easymesh(network: Entry, entries: Entries) -> None:
    entries.intake.found_clients("EasyMesh Data Elements", _ADVICE)
    entries.time_s = _time_s(network)
    for device in network.items("DeviceList"):
        is_signed = _gives_signed_dbm(device, entries)
        for radio in device.items("RadioList"):
            _read_radio(radio, is_signed, entries)


def _gives_signed_dbm(device: Entry, entries: Entries) -> bool:
    """These RCPIs are the AP's own, so it is the AP that is judged by all its reports."""
    stations = (
        station
        for radio in device.items("RadioList")
        for owner, name in [
            (radio, "UnassociatedStaList"),
            *((bss, "STAList") for bss in radio.items("BSSList")),
        ]
        for station in owner.items(name)
    )
    scale = judge_scale(
        [RcpiReport(each.place, each.whole("SignalStrength") or 0, _NO_RSNI) for each in stations]
    )
    if scale.is_signed:
        message = (
            f"A SignalStrength that is signed dBm, not an RCPI, was read as n − 256 dBm: {device.place}."
        )
        entries.intake.warn("rcpi_as_dbm", message)
    elif not scale.is_sure:
        message = (
            f"A SignalStrength above −30 dBm was read as an RCPI, and may be signed dBm: {device.place}."
        )
        entries.intake.warn("rcpi_ambiguous", message)
    return scale.is_signed


def _read_radio(radio: Entry, is_signed: bool, entries: Entries) -> None:
    described, bssids = _describe(radio), list[str]()
    for bss in radio.items("BSSList"):
        bssid, stations = bss.mac("BSSID"), bss.items("STAList")
        # The stations of a backhaul BSS are the mesh's own APs.
        if bssid is None or (bss.flag("BackhaulUse") and not bss.flag("FronthaulUse")):
            entries.intake.warn_of_unassociated(len(stations))
            continue
        bssids.append(bssid)
        entries.add_node(
            bssid,
            described,
            ssid=bss.text("SSID"),
            radio_id=bssids[0],
            streams=_streams(radio.child("Capabilities"), _SENT_STREAMS_BIT),
            enabled=False if False in (radio.flag("Enabled"), bss.flag("Enabled")) else None,
            **_busy_time(radio),
        )
        for station in stations:
            mac, dbm = _mac(station), _dbm(station, is_signed)
            streams = _streams(station, _RECEIVED_STREAMS_BIT)
            entries.add_association(mac, bssid, dbm, wifi_standard=_standard(station), streams=streams)
            entries.add_reading(mac, bssid, dbm)
    for station in radio.items("UnassociatedStaList"):
        entries.add_heard(_mac(station))
        for bssid in bssids:
            entries.add_reading(_mac(station), bssid, _dbm(station, is_signed))


def _describe(radio: Entry) -> Radio:
    """A radio lists a class for each width that it uses. From 80 MHz up, the channel is the centre."""
    profiles = [
        (each.whole("Channel"), each.whole("Class")) for each in radio.items("CurrentOperatingClasses")
    ]
    profiles.sort(key=lambda profile: width_of(profile[1]) or 0)
    return describe_radio(
        frequency_mhz=next(filter(None, (frequency_of(*profile) for profile in profiles)), None),
        op_class=profiles[-1][1] if profiles else None,
        standard=_standard(radio.child("Capabilities")),
    )


def _busy_time(radio: Entry) -> dict[str, float]:
    busy, sent, received = (radio.whole(name) for name in ("Utilization", "Transmit", "ReceiveSelf"))
    if busy is None:
        return {}
    own = {OWN_BUSY: ((sent or 0) + (received or 0)) / FULLY_BUSY} if sent or received else {}
    return {BUSY: busy / FULLY_BUSY, **own}


def _mac(station: Entry) -> str:
    if (mac := station.mac("MACAddress")) is None:
        raise station.wrong("MACAddress", "a MAC address")
    return mac


def _dbm(station: Entry, is_signed: bool) -> float | None:
    """`SignalStrength` is an RCPI, so a negative one can only be dBm."""
    rcpi = station.whole("SignalStrength") or 0
    if is_signed and rcpi > 0:
        rcpi = int(standard_rcpi(rcpi))
    return dbm_of_rcpi(rcpi) if 0 < rcpi < _HIGHEST_RCPI else station.dbm("SignalStrength")


def _standard(owner: Entry) -> str | None:
    return newest_standard(*(standard for name, standard in _STANDARDS.items() if any(_bytes(owner, name))))


def _streams(owner: Entry, bit: int) -> int | None:
    """Two bits of the HT capabilities hold the number less one."""
    abilities = _bytes(owner, "HTCapabilities")
    return (abilities[0] >> bit & 3) + 1 if len(abilities) == 1 and any(abilities) else None


def _bytes(owner: Entry, name: str) -> bytes:
    value = owner.fields.get(name)
    try:
        return base64.b64decode(value, validate=True) if isinstance(value, str) else b""
    except ValueError:
        return b""


def _time_s(network: Entry) -> float | None:
    text = network.text("TimeStamp")
    try:
        return with_zone(datetime.fromisoformat(text)).timestamp() if text else None
    except ValueError:
        raise network.wrong("TimeStamp", "a time such as 2026-03-02T09:15:00Z") from None
