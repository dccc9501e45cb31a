import json

import pytest

from asra.ingest import InputFile
from tests.ingest.files import (
    AWAY,
    EXAMPLES,
    HOME,
    STATION,
    beacon,
    convert,
    heard,
    of_nodes,
    of_ues,
    refusal,
    warned,
)

APS = f"id,bssid,interface\nlobby-5g,{HOME},wlan0\nhall-5g,{AWAY},wlan0\n"
DAWN = [EXAMPLES / "dawn-hearing-map.json", EXAMPLES / "dawn-network.json"]
USTEER = [EXAMPLES / f"usteer-{call}.json" for call in ("clients", "local", "remote")]


def test_dawn():
    snapshot = convert(*DAWN)
    home, away = of_nodes(snapshot)
    assert snapshot["ues"] == [
        {
            "id": STATION,
            "serving": home,
            "measurements": [{"node": home, "rssi_dbm": -78}, {"node": away, "rcpi": 130}],
        }
    ]
    assert snapshot["nodes"][1] == {
        "id": away,
        "kind": "ap",
        "channel": 44,
        "ssid": "office",
        "interface": "wlan1",
        "op_class": 115,
        "frequency_mhz": 5220,
        "bandwidth_mhz": 20,
    }
    assert convert("".join(file.read_text() for file in DAWN)) == snapshot
    assert warned(convert(DAWN[0])) == {"serving_unknown": 1, "directions_mixed": 1}


@pytest.mark.parametrize(
    ("freq", "ht", "vht", "channel", "standard"),
    [
        (2412, True, True, 1, "802.11n"),
        (2484, False, False, 14, "802.11g"),
        (5180, True, True, 36, "802.11ac"),
        (5975, False, False, 5, "802.11ax"),
    ],
)
def test_dawn_tells_the_channel_and_standard(freq, ht, vht, channel, standard):
    dump = {"s": {STATION: {HOME: {"signal": -50, "freq": freq, "ht_support": ht, "vht_support": vht}}}}
    (node,) = convert(dump)["nodes"]
    assert (node["channel"], node.get("standard")) == (channel, standard)


def test_of_two_aps_that_list_a_client_the_stronger_serves():
    aps = {ap: {"freq": 5180, STATION: {"signal": signal}} for ap, signal in ((HOME, -50), (AWAY, -80))}
    snapshot = convert({"office": aps})
    assert (of_ues(snapshot), warned(snapshot)) == ({STATION: HOME}, {"serving_changed": 1})


def test_a_repeated_key_loses_nothing():
    one, two = (json.dumps({STATION: {ap: {"signal": -50}}}) for ap in (HOME, AWAY))
    assert list(of_nodes(convert(f'{{"office": {one}, "office": {two}}}'))) == [HOME, AWAY]


def test_usteer():
    snapshot = convert(*USTEER, "{\n\t\n}\n")
    remote = "192.0.2.2#hostapd.wlan0"
    assert heard(snapshot, "rssi_dbm") == {(STATION, "hostapd.wlan0"): -78, (STATION, remote): -45}
    assert of_ues(snapshot) == {STATION: "hostapd.wlan0"}
    assert snapshot["nodes"][1] == {
        "id": remote,
        "kind": "ap",
        "channel": 44,
        "ssid": "office",
        "bssid": "02:00:00:00:02:00",
        "interface": "wlan0",
        "frequency_mhz": 5220,
        "radio_id": "192.0.2.2/5220",
    }
    named = convert(*USTEER, *DAWN, nodes=EXAMPLES / "nodes.csv")
    assert (list(of_nodes(named)), of_ues(named)) == (["macro", "lobby", "hall"], {STATION: "lobby"})


def test_older_usteer_has_the_ssid_in_its_neighbour_report():
    info = {"hostapd.wlan0": {"rrm_nr": [HOME, "office", "00"], "max_assoc": 20}}
    node = convert(USTEER[0], info)["nodes"][0]
    assert (node["ssid"], node["max_ues"]) == ("office", 20)


def test_faulty_dumps():
    assert "a, s/" + f"{STATION}/{HOME}/signal: must be a whole number" in refusal(
        {"s": {STATION: {HOME: {"signal": "x"}}}}
    )
    assert "a different AP in another dump" in refusal(*USTEER, {"hostapd.wlan0": {"bssid": AWAY}})
    assert "does not belong" in refusal({STATION: {"hostapd.wlan0": {"signal": -50}, "lobby": {}}})


def test_the_bytes_of_a_beacon_report():
    snapshot = convert(
        f"<3>BEACON-RESP-RX {STATION} 1 00 7324000000000000000064000962ff0200000002000000000000"
    )
    radio = {"channel": 36, "frequency_mhz": 5180, "op_class": 115}
    assert snapshot["nodes"] == [{"id": "02:00:00:00:02:00", "kind": "ap", **radio}]
    assert list(heard(snapshot, "rcpi").values()) == [2 * (-61 + 110)]
    assert warned(snapshot) == {"ssid_unknown": 1, "serving_unknown": 1}


def test_refusals_and_cut_lines_are_skipped_with_a_warning():
    good = beacon(HOME, 100, ssid="office")
    log = (
        good
        + good.replace(" 00 ", " 04 ")
        + f"BEACON-RESP-RX {STATION} 8 00 \n"
        + good[:60]
        + "\nother\nBEACON-RESP-RX 02:a"
    )
    snapshot = convert(log)
    assert (of_nodes(snapshot, "ssid"), list(heard(snapshot, "rcpi").values())) == ({HOME: "office"}, [100])
    assert warned(snapshot) == {"beacon_reports_empty": 3, "lines_skipped": 1, "serving_unknown": 1}


@pytest.mark.parametrize(
    "start",
    [
        "Mon Mar  2 09:15:00 2026 daemon.notice hostapd: wlan0: ",
        "Mar  2 09:15:00 ap hostapd[712]: wlan0: ",
        "2026-03-02T10:15:00+0100 ap hostapd[712]: wlan0: ",
        "1772442900.000000: wlan0: ",
        "2026-03-02 09:15:00 IFNAME=wlan0 <3>",
    ],
)
def test_each_loggers_time_and_interface(start):
    nodes = f"id,bssid,interface\nlobby,{HOME},wlan0\n"
    snapshot = convert(beacon(HOME, 100, start=start), nodes=nodes, measured_at="2026-03-02T09:15:10Z")
    assert (heard(snapshot, "age_s"), of_ues(snapshot)) == ({(STATION, "lobby"): 10}, {STATION: "lobby"})


def test_a_host_or_file_name_tells_like_interfaces_apart():
    line = beacon(HOME, 100)
    assert of_ues(convert(line, nodes=APS)) == {STATION: None}
    assert of_ues(convert(InputFile("logs/hall.log", line.encode()), nodes=APS)) == {STATION: "hall-5g"}
    assert of_ues(convert("Mar  2 09:15:00 lobby hostapd: " + line, nodes=APS)) == {STATION: "lobby-5g"}


def test_a_late_disconnection_from_the_old_ap_does_not_detach():
    def start(second, host):
        return f"2026-03-02T09:15:0{second}Z {host} hostapd: wlan0: "

    log = beacon(HOME, 100, start=start(0, "lobby")) + f"{start(1, 'hall')}AP-STA-CONNECTED {STATION}\n"
    log += f"{start(2, 'lobby')}AP-STA-DISCONNECTED {STATION}\n"
    assert of_ues(convert(log, nodes=APS)) == {STATION: "hall-5g"}
    left = convert(f"{log}{start(3, 'hall')}AP-STA-DISCONNECTED {STATION}\n", nodes=APS)
    assert (left["ues"], warned(left)) == ([], {"not_associated": 1})
