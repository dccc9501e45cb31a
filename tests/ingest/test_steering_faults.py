"""The UE hears `home` at −78 dBm. It moves for a plain −45 dBm of `away`, and for nothing doubtful."""

import pytest

from tests.ingest.files import AWAY, HOME, STATION, beacon, convert
from tests.snapshots import by_ue, plan, warned

NOW, LONG_AGO = "2026-03-02T09:15:00Z", "2026-03-02T09:10:00Z"


def snapshot(home=True, away=("rssi_dbm", -45), ssid="office", is_old=False):
    readings = [{"node": HOME, "rssi_dbm": -78}] * home + [
        {"node": AWAY, away[0]: away[1], "age_s": 300 * is_old}
    ]
    nodes = [{"id": HOME, "kind": "ap", "ssid": "office"}, {"id": AWAY, "kind": "ap", "ssid": ssid}]
    return [{"nodes": nodes, "ues": [{"id": STATION, "serving": HOME, "measurements": readings}]}]


def table(home=True, away=("rssi_dbm", -45), ssid="office", is_old=False):
    values = f"{away[1]}," if away[0] == "rssi_dbm" else f",{away[1]}"
    rows = [f"{STATION},{HOME},{HOME},-78,,office,{NOW}"] * home
    rows.append(f"{STATION},{HOME},{AWAY},{values},{ssid},{LONG_AGO if is_old else NOW}")
    return ["\n".join(["ue,serving,node,rssi_dbm,rcpi,ssid,measured_at", *rows])]


def dawn(home=True, away=("rssi_dbm", -45), ssid="office"):
    hearing = {name: {STATION: {}} for name in ("office", ssid)}
    hearing[ssid][STATION][AWAY] = {"signal": away[1] if away[0] == "rssi_dbm" else 0, "rcpi": -1}
    if home:
        hearing["office"][STATION][HOME] = {"signal": -78, "rcpi": -1}
    return [hearing, {"office": {HOME: {"channel": 36, STATION: {}}}}]


def usteer(home=True, away=("rssi_dbm", -45), ssid="office"):
    signals = {
        "hostapd.a": {"connected": True, "signal": -78 if home else 255},
        "hostapd.b": {"signal": away[1]},
    }
    info = {"hostapd.a": {"bssid": HOME, "ssid": "office"}, "hostapd.b": {"bssid": AWAY, "ssid": ssid}}
    return [{STATION: signals}, info, f"id,kind\n{HOME},ap\n{AWAY},ap\n"]


def hostapd(home=True, away=("rcpi", 130), ssid="office", is_old=False):
    log = beacon(AWAY, away[1] % 256, ssid=ssid, start=f"{LONG_AGO if is_old else NOW} wlan0: ")
    log += beacon(HOME, 64, start=f"{NOW} wlan0: ") * home
    return [log, f"id,kind,ssid,interface\n{HOME},ap,office,wlan0\n"]


FAULTS = {
    "0 dBm": ({"away": ("rssi_dbm", 0)}, "no_reading", [snapshot, table, dawn, usteer]),
    "rcpi -1": ({"away": ("rcpi", -1)}, "no_reading", [snapshot, table, dawn, hostapd]),
    "signal 255": ({"away": ("rssi_dbm", 255)}, "reading_missing", [usteer]),
    "another SSID": ({"ssid": "guest"}, "other_ssid", [snapshot, table, dawn, usteer, hostapd]),
    "old reading": ({"is_old": True}, "stale_reading", [snapshot, table, hostapd]),
    "home unheard": ({"home": False}, "serving_unmeasured", [snapshot, table, dawn, usteer, hostapd]),
}


def scheme_of(files):
    return plan(convert(*files, policy={"max_age_s": 30}))


@pytest.mark.parametrize("write", [snapshot, table, dawn, usteer, hostapd])
def test_a_plain_reading_moves_the_ue(write):
    scheme = scheme_of(write())
    assert [(move["from"], move["to"]) for move in scheme["handovers"]] == [(HOME, AWAY)]


@pytest.mark.parametrize(("fault", "write"), [(name, write) for name in FAULTS for write in FAULTS[name][2]])
def test_a_fault_leaves_it_at_home_with_a_warning(fault, write):
    change, code, _ = FAULTS[fault]
    scheme = scheme_of(write(**change))
    assert (by_ue(scheme), scheme["handovers"]) == ({STATION: HOME}, [])
    assert warned(scheme)[code] == 1
