"""The check at the start: what each device has, what it lacks, and how to get that."""

import asyncio
from collections import Counter
from collections.abc import Iterator

from asra.export.wording import counted
from asra.ingest.wifi.radio import band_of
from asra.steering.wifi.devices.device import AccessPoint, Device
from asra.steering.wifi.devices.hostapd import Hostapd
from asra.steering.wifi.monitor.snapshots import Monitor

_SETTINGS = {
    "802.11k": ("option ieee80211k 1", "rrm_beacon_report=1"),
    "802.11v": ("option bss_transition 1", "bss_transition=1"),
    "busy time": (
        "option bss_load_update_period 60",
        "bss_load_update_period=60 and chan_util_avg_period=60",
    ),
}


async def check_site(monitor: Monitor) -> list[str]:
    """Lines for people, after a first reading."""
    devices, aps = monitor.devices, monitor.access_points
    answering = [device for name, device in devices.by_name.items() if name not in devices.silent]
    lacks = await asyncio.gather(*(devices.attempt(device, "check", device.check()) for device in answering))
    lines = []
    for device, own_lacks in zip(answering, lacks, strict=True):
        own = [ap for ap in aps if ap.device is device]
        lines += [_describe(ap) for ap in own] or [f"{device.name}: no access point is up."]
        lines += [f"  {lack}" for lack in (*(own_lacks or ()), *_lacks(device, own))]
    if aps and max(Counter(ap.ssid for ap in aps).values()) < 2:
        lines.append("No two access points share an SSID, so there is nowhere to move a station to.")
    if unknown := monitor.config.access_points.keys() - {ap.id for ap in aps}:
        lines.append(f"warning: access_points names {', '.join(sorted(unknown))}, which no device has now.")
    return lines


def _describe(ap: AccessPoint) -> str:
    radio, band = ap.radio, band_of(ap.radio.frequency_mhz)
    able = sum(station.has_11v and bool(station.beacon_modes) for station in ap.stations)
    return (
        f'{ap.id}: "{ap.ssid or ""}" on {2.4 if band == 2 else band} GHz, '
        f"channel {radio.channel}, {radio.bandwidth_mhz or 20} MHz; "
        f"{counted(len(ap.stations), 'station')}, {able} steerable"
    )


def _lacks(device: Device, aps: list[AccessPoint]) -> Iterator[str]:
    def setting(feature: str) -> str:
        in_openwrt, in_hostapd = _SETTINGS[feature]
        if isinstance(device, Hostapd):
            return f"Set {in_hostapd} in hostapd's configuration."
        return f"Set `{in_openwrt}` for the interface in /etc/config/wireless."

    stations = [station for ap in aps for station in ap.stations]
    if stations and not any(station.has_11v for station in stations):
        yield f"No station shows 802.11v, so none can be moved. {setting('802.11v')}"
    if stations and not any(station.beacon_modes for station in stations):
        yield f"No station shows 802.11k, so none reports what it hears. {setting('802.11k')}"
    if stations and all(station.byte_count is None for station in stations):
        yield "Its driver counts no traffic, so each station is taken to want all it can get."
    if any(ap.busy is None for ap in aps):
        yield f"It tells no busy time, so the load of other networks is unknown. {setting('busy time')}"
    if any(ap.bssid is None for ap in aps):
        yield "It tells no BSSID, as with driver=none, so no station can be sent to it."
