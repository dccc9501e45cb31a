"""What OpenWrt's hostapd says over ubus: its stations, and events."""

from typing import Any

from asra.ingest.wifi.hostapd_calls import Client, parse_clients
from asra.steering.wifi.devices.device import BeaconMode, BeaconReport, Event, Refusal, Station

# Builds since 2023 give 100 times the rate in kbit/s. The lower figure of older ones is set aside later.
_RATE_PER_MBPS = 1e5


def parse_stations(answer: dict[str, Any]) -> list[Station]:
    """Of `get_clients`. Raises an InputError."""
    return [_station(client, answer) for client in parse_clients(answer)]


def parse_event(kind: str, fields: Any) -> Event | None:
    match kind, fields:
        case "beacon-report", {"address": str(mac), "bssid": str(bssid), "rcpi": int(rcpi)}:
            rsni = fields.get("rsni")
            if not fields.get("rep-mode") and 0 <= rcpi <= 255:
                return BeaconReport(mac.lower(), bssid.lower(), rcpi, rsni if isinstance(rsni, int) else None)
        # Older builds send a boolean for the code. Either way, what is false means accepted.
        case "bss-transition-response", {"address": str(mac), "status-code": int(code)} if code:
            return Refusal(mac.lower())
    return None


def _station(client: Client, listed: Any) -> Station:
    match listed["clients"].get(client.mac):
        case {"rate": {"tx": int(rate)}} if 0 < rate < 2**32:
            phy_rate_mbps: float | None = rate / _RATE_PER_MBPS
        case _:
            phy_rate_mbps = None
    return Station(
        mac=client.mac,
        has_11v=client.has_11v,
        beacon_modes=tuple(mode for mode in BeaconMode if mode in client.beacon_modes),
        signal_dbm=client.signal_dbm,
        byte_count=None if client.tx_bytes is None else client.tx_bytes + (client.rx_bytes or 0),
        airtime_us=(client.tx_airtime_us or 0) + (client.rx_airtime_us or 0) or None,
        phy_rate_mbps=phy_rate_mbps,
        standard=client.wifi_standard,
        streams=client.streams,
    )
