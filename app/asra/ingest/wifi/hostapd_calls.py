"""The answers of OpenWrt's hostapd to `get_status` and `get_clients`."""

from typing import Any, NamedTuple

from asra.ingest.wifi.entry import Entry, is_mac
from asra.ingest.wifi.radio import Radio, client_standard, describe_radio

FULLY_BUSY = 255
_BEACON_MODE_BITS = {0: 16, 1: 32, 2: 64}
_TRANSITION_BYTE, _TRANSITION_BIT = 2, 8
_MOST_STREAMS = 8


class Status(NamedTuple):
    enabled: bool
    bssid: str | None
    ssid: str | None
    interface: str | None
    radio: Radio
    time_ms: int | None
    time_busy_ms: int | None
    utilization: float | None
    """From 0 to 1. It includes the AP's own traffic."""


class Client(NamedTuple):
    mac: str
    signal_dbm: int | None
    """How the AP hears the station."""
    tx_bytes: int | None
    rx_bytes: int | None
    tx_airtime_us: int | None
    rx_airtime_us: int | None
    has_11v: bool
    beacon_modes: tuple[int, ...]
    """Of passive (0), active (1) and table (2): how it can be asked to measure."""
    wifi_standard: str | None
    streams: int | None


def parse_status(answer: dict[str, Any]) -> Status:
    status = Entry("", "", answer)
    airtime = status.child("airtime")
    busy = airtime.whole("utilization")
    return Status(
        enabled=status.text("status") in (None, "ENABLED"),
        bssid=status.mac("bssid"),
        ssid=status.text("ssid"),
        interface=status.text("phy"),
        radio=describe_radio(
            frequency_mhz=status.whole("freq"),
            channel=status.whole("channel"),
            op_class=status.whole("op_class"),
        ),
        time_ms=airtime.whole("time"),
        time_busy_ms=airtime.whole("time_busy"),
        utilization=None if busy is None else busy / FULLY_BUSY,
    )


def parse_clients(answer: dict[str, Any]) -> list[Client]:
    """Only the stations that may send data: hostapd also lists those that are joining or have just left."""
    whole = Entry("", "", answer)
    frequency_mhz, clients = whole.whole("freq"), whole.child("clients")
    if stranger := next((key for key in clients.fields if not is_mac(key)), None):
        raise clients.unknown(stranger)
    return [
        _client(entry, frequency_mhz)
        for entry in clients.children(only=True)
        if False not in (entry.flag("assoc"), entry.flag("authorized"))
    ]


def _client(entry: Entry, frequency_mhz: int | None) -> Client:
    traffic, airtime = entry.child("bytes"), entry.child("airtime")
    abilities = entry.numbers("extended_capabilities")[_TRANSITION_BYTE:]
    measuring = next(iter(entry.numbers("rrm")), 0)
    highest_mcs = entry.child("capabilities").child("vht").child("mcs_map").child("rx")
    streams = (n for n in range(_MOST_STREAMS, 0, -1) if highest_mcs.whole(f"{n}ss") not in (None, -1))
    return Client(
        mac=entry.key.lower().replace("-", ":"),
        signal_dbm=entry.dbm("signal"),
        tx_bytes=traffic.whole("tx"),
        rx_bytes=traffic.whole("rx"),
        tx_airtime_us=airtime.whole("tx"),
        rx_airtime_us=airtime.whole("rx"),
        has_11v=bool(abilities and abilities[0] & _TRANSITION_BIT),
        beacon_modes=tuple(mode for mode, bit in _BEACON_MODE_BITS.items() if measuring & bit),
        wifi_standard=client_standard(frequency_mhz, entry.flag("ht"), entry.flag("vht"), entry.flag("he")),
        streams=next(streams, None),
    )
