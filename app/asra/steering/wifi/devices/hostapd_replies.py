"""What hostapd says over its control socket: `STATUS`, a station, and events."""

import re
from typing import NamedTuple

from asra.ingest.wifi.beacons import parse_beacon
from asra.ingest.wifi.radio import Radio, client_standard, describe_radio
from asra.steering.wifi.devices.device import BeaconMode, BeaconReport, DeviceError, Event, Refusal, Station

MAC = r"(?:[0-9a-f]{2}:){5}[0-9a-f]{2}"

_NO_BSSID = "00:00:00:00:00:00"
_WIDTHS_MHZ = {1: 80, 2: 160, 3: 80}
_ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"e": b"\x1b"}
_REPORT = re.compile(rf"BEACON-RESP-RX ({MAC}) \d+ 00 ([0-9a-f]+)")
_REJECTION = re.compile(rf"BSS-TM-RESP ({MAC}) .*\bstatus_code=[1-9]")


class Status(NamedTuple):
    radio: Radio
    first_bssid: str | None
    """It names the radio, whichever of its SSIDs is asked."""
    bssid: str | None
    ssid: str | None
    busy: float | None


def parse_status(reply: str, interface: str) -> Status | None:
    """None unless it is up. Every socket of a radio lists all of that radio's BSSs."""
    fields = _fields(reply)
    if "state" not in fields:
        raise DeviceError("its STATUS makes no sense")
    own = next((key[3:] for key, name in fields.items() if key[:4] == "bss[" and name == interface), "[0]")
    width = max(_number(fields, f"{kind}_oper_chwidth") or 0 for kind in ("vht", "he"))
    amendment = next((name for name in ("ax", "ac", "n") if _number(fields, f"ieee80211{name}")), None)
    radio = describe_radio(
        frequency_mhz=_number(fields, "freq") or None,
        channel=_number(fields, "channel") or None,
        bandwidth_mhz=_WIDTHS_MHZ.get(width, 40 if _number(fields, "secondary_channel") else 20),
        standard=amendment and f"802.11{amendment}",
    )
    if fields["state"] != "ENABLED" or not (radio.channel and radio.frequency_mhz):
        return None
    utilization = _number(fields, "chan_util_avg")
    return Status(
        radio,
        first_bssid=_bssid(fields.get("bssid[0]", "")),
        bssid=_bssid(fields.get(f"bssid{own}", "")),
        ssid=_unescaped(fields.get(f"ssid{own}", ""))[:32] or None,
        busy=None if utilization is None else min(max(utilization / 255, 0), 1),
    )


def parse_station(reply: str, radio: Radio) -> Station | None:
    """None unless it is authorized. No 802.11k bits are shown, so it may have any mode."""
    fields = _fields(reply)
    flags = fields.get("flags", "")
    if "[AUTHORIZED]" not in flags:
        return None
    third_byte = re.match(r"[0-9a-f]{4}([0-9a-f]{2})", fields.get("ext_capab", ""))
    signal_dbm, sent_bytes = _number(fields, "signal"), _number(fields, "tx_bytes")
    ht, vht, he = (f"[{name}]" in flags for name in ("HT", "VHT", "HE"))
    return Station(
        mac=reply[:17],
        has_11v=bool(third_byte and int(third_byte[1], 16) & 8),
        beacon_modes=tuple(BeaconMode),
        signal_dbm=signal_dbm if signal_dbm and -200 < signal_dbm < 0 else None,
        byte_count=None if sent_bytes is None else sent_bytes + (_number(fields, "rx_bytes") or 0),
        phy_rate_mbps=max(_number(fields, "tx_rate_info") or 0, 0) / 10 or None,
        standard=client_standard(radio.frequency_mhz, ht, vht, he),
    )


def parse_event(line: str) -> Event | None:
    if (report := _REPORT.search(line)) and (beacon := parse_beacon(report[2])):
        return BeaconReport(report[1], beacon.bssid, beacon.rcpi, beacon.rsni)
    rejection = _REJECTION.search(line)
    return Refusal(rejection[1]) if rejection else None


def _fields(reply: str) -> dict[str, str]:
    return dict(line.split("=", 1) for line in reply.split("\n") if "=" in line)


def _number(fields: dict[str, str], key: str) -> int | None:
    found = re.match(r"-?[0-9]{1,20}", fields.get(key, ""))
    return int(found[0]) if found else None


def _bssid(text: str) -> str | None:
    return text if re.fullmatch(MAC, text) and text != _NO_BSSID else None


def _unescaped(ssid: str) -> str:
    """So that it equals the same SSID from ubus, which escapes nothing."""

    def byte(escape: re.Match[bytes]) -> bytes:
        return bytes([int(escape[1], 16)]) if escape[1] else _ESCAPES.get(escape[2], escape[2])

    return re.sub(rb"\\(?:x([0-9a-f]{2})|(.))", byte, ssid.encode()).decode(errors="replace")
