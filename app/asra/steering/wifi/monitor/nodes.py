"""Access points as the nodes of a snapshot."""

from functools import lru_cache
from typing import Any

from asra.ingest.wifi.radio import WIDEST_MHZ
from asra.radio.wifi import peak_rate_mbps
from asra.steering.wifi.config import Config
from asra.steering.wifi.devices.device import AccessPoint
from asra.steering.wifi.monitor.association import Link

# What a device does not tell is taken to be alike on all, and no lower than any station's own ability.
_STANDARD, _STREAMS = "802.11ax", 2
# All that 802.11 allows. With fewer, a plan could leave stations unserved that are in fact served.
_SEATS = 2007
_UNKNOWN_SIGNAL_DBM = -65.0
_PLAUSIBLE_RATIO = 10


def node_of(ap: AccessPoint, config: Config) -> dict[str, Any]:
    node: dict[str, Any] = {"id": ap.id, "kind": "ap", "interface": ap.interface, "radio_id": ap.radio_id}
    node |= {"ssid": ap.ssid and ap.ssid[:32], "bssid": ap.bssid, **ap.radio._asdict()}
    node |= {"standard": ap.radio.standard or _STANDARD, "streams": _STREAMS, "max_ues": _SEATS}
    if facts := config.access_points.get(ap.id):
        node |= facts.model_dump(exclude_none=True)
    node["bandwidth_mhz"] = min(ap.radio.bandwidth_mhz or 20, WIDEST_MHZ[node["standard"]])
    return {field: value for field, value in node.items() if value is not None}


def estimate_peak_mbps(link: Link, config: Config) -> float:
    """Only to turn a throughput into airtime. The PHY rate is the last frame's, and its unit varies."""
    node, station, efficiency = node_of(link.ap, config), link.station, config.radio.mac_efficiency
    standard = min(node["standard"], station.standard or _STANDARD, key=list(WIDEST_MHZ).index)
    width_mhz = min(node["bandwidth_mhz"], WIDEST_MHZ[standard])
    phy_mbps = _table_rate_mbps(station.signal_dbm or _UNKNOWN_SIGNAL_DBM, standard, width_mhz)
    if station.phy_rate_mbps and station.phy_rate_mbps * _PLAUSIBLE_RATIO >= phy_mbps:
        phy_mbps = station.phy_rate_mbps
    return efficiency * phy_mbps


@lru_cache(maxsize=4096)
def _table_rate_mbps(signal_dbm: float, standard: str, width_mhz: int) -> float:
    return max(float(peak_rate_mbps(signal_dbm, standard, width_mhz, mac_efficiency=1)), 6)
