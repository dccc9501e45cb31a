"""What a radio is, what its clients can do, and what their numbers mean."""

import json

import pytest

from asra.ingest import InputFile
from asra.ingest.wifi.beacons import parse_neighbour_report
from asra.ingest.wifi.hostapd_calls import parse_clients
from asra.ingest.wifi.rcpi import RcpiReport, station_dbm
from tests.ingest.files import AWAY, HOME, STATION, beacon, convert, dbm, of_nodes, of_ues, refusal, warned

THIRD, OTHER = "02:00:00:00:03:0c", "02:aa:00:00:00:02"


def dawn_ap(frequency=5180, clients=(), **fields):
    return {"freq": frequency, **fields, **{mac: {"signal": -50} for mac in clients}}


def status(bssid, frequency=5180, **fields):
    return {"status": "ENABLED", "bssid": bssid, "ssid": "office", "freq": frequency, **fields}


def clients(mac, frequency=5180, **fields):
    return {"freq": frequency, "clients": {mac: {"assoc": True, "signal": -60, **fields}}}


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([("a", 201, 35), ("b", 187, 21)], [-55, -69]),
        ([("a", 170, 0), ("b", 172, 0), ("c", 80, 0)], [-25, -24, -70]),
        ([("a", 230, 60), ("b", 255, 255)], [-26, None]),
        ([("a", 194, 0)], [-62]),
        ([("a", 186, 255, -35)], [-17]),
        ([("a", 186, 255, -68)], [-70]),
        ([("a", 158, 0)], [-31]),
    ],
)
def test_a_station_is_judged_by_all_its_reports(reports, expected):
    assert station_dbm([RcpiReport(*report) for report in reports]) == expected


def test_signed_dbm_in_dumps_and_tables_but_never_in_a_snapshot():
    pairs = {HOME: 176, AWAY: 204}
    hearing = {"s": {STATION: {ap: {"signal": 0, "rcpi": n, "rsni": 40} for ap, n in pairs.items()}}}
    reports = [{"node": f"hostapd.{n}", "rcpi": n, "rsni": 40, "rssi": -9} for n in pairs.values()]
    usteer = {"hostapd.176": {STATION: {"signal": -70, "measurements": reports}}}
    for content in (hearing, usteer, "ue,node,rcpi\nu,a,176\nu,b,204\n"):
        assert list(dbm(convert(content)).values()) == [-80, -52]
    ues = [{"id": "u", "measurements": [{"node": ap, "rcpi": n} for ap, n in pairs.items()]}]
    snapshot = {"nodes": [{"id": ap, "kind": "ap"} for ap in pairs], "ues": ues}
    assert list(dbm(convert(snapshot, "ue,weight\nu,2\n")).values()) == [-22, -8]
    assert warned(convert(beacon(HOME, 180, rsni=50)))["rcpi_ambiguous"] == 1


@pytest.mark.parametrize(
    ("home", "away", "expected"),
    [
        ((-70, 100), (-60, 90), [-60, -65]),
        ((-70, -1), (-60, 90), [-70, -60]),
        ((-70, 100), (0, 90), [-60, -65]),
    ],
)
def test_links_are_compared_in_the_direction_that_all_have(home, away, expected):
    links = {
        ap: {"signal": signal, "rcpi": rcpi, "freq": 5180}
        for ap, (signal, rcpi) in ((HOME, home), (AWAY, away))
    }
    snapshot = convert({"s": {STATION: links}})
    assert (list(dbm(snapshot).values()), warned(snapshot)) == (expected, {"serving_unknown": 1})


def test_a_log_makes_hostapds_clients_steerable():
    log = beacon(HOME, 70, ssid="office") + beacon(AWAY, 120, ssid="office") + beacon(THIRD, 140)
    snapshot = convert(clients(STATION), status(HOME, phy="wlan0"), log)
    assert dbm(snapshot) == {(STATION, HOME): -75, (STATION, AWAY): -50, (STATION, THIRD): -40}
    assert of_nodes(snapshot, "max_ues") == {HOME: None, AWAY: None, THIRD: 0}
    assert (of_ues(snapshot), warned(snapshot)) == ({STATION: HOME}, {"aps_not_listed": 1})


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("ef0900007328070603002800", (40, 5200, 115, 20, "802.11n")),
        ("ef090000530607", (6, 2437, 83, 40, "802.11n")),
        ("af5900008095090603029b00", (149, 5745, 128, 80, "802.11ax")),
        ("ef1900008124090603033200", (36, 5180, 129, 160, "802.11ac")),
        ("ef0900008901090603030f00", (1, 5955, 137, 160, "802.11ax")),
    ],
)
def test_a_neighbour_report(report, expected):
    assert parse_neighbour_report("020000000100" + report) == expected


def test_a_wide_channels_centre_is_not_taken_for_the_primary():
    snapshot = convert(beacon(HOME, 100).replace(" 7324", " 806a"))
    assert (of_nodes(snapshot, "channel"), warned(snapshot)["channel_unknown"]) == ({HOME: None}, 1)


def data_elements(*strengths, op_class=115, channel=36):
    stations = [
        {"MACAddress": mac, "SignalStrength": n} for mac, n in zip((STATION, OTHER), strengths, strict=False)
    ]
    radio = {
        "CurrentOperatingClasses": [{"Class": op_class, "Channel": channel}],
        "BSSList": [{"BSSID": HOME, "STAList": stations}],
    }
    return {"wfa-dataelements:Network": {"DeviceList": [{"RadioList": [radio]}]}}


@pytest.mark.parametrize(
    ("strengths", "expected", "codes"),
    [
        ((198, 226), [-58, -30], {"rcpi_as_dbm"}),
        ((170, 100), [-25, -60], set()),
        ((180,), [-20], {"rcpi_ambiguous"}),
    ],
)
def test_an_easymesh_ap_is_judged_by_all_its_stations(strengths, expected, codes):
    snapshot = convert(data_elements(*strengths))
    assert list(dbm(snapshot).values()) == expected
    assert warned(snapshot).keys() - {"nothing_to_steer"} == codes


def test_an_rcpi_of_0_does_not_stand_against_an_uplink():
    network = {"s": {HOME: {"freq": 5180, STATION: {"signal": -55, "rcpi": 0, "rsni": 0}}}}
    assert dbm(convert(network)) == {(STATION, HOME): -55}


def test_a_centre_with_no_primary_channel_is_said_of_dumps_and_tables():
    snapshot = convert(data_elements(100, op_class=133, channel=7))
    assert (of_nodes(snapshot, "standard"), warned(snapshot)["channel_unknown"]) == ({HOME: "802.11ax"}, 1)
    assert warned(convert("ue,node,channel,rssi\nu,a,106,-50\nu,b,100,-60\n")) == {"channel_unknown": 1}


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Band", ("6 GHz", "2.4 GHz"), [5975, None]),
        ("Frequency", ("5975", "2432 MHz"), [5975, 2432]),
        ("freq", ("5.975", "2.432 GHz"), [5975, 2432]),
        ("Frequency", ("2412", "often"), [None, None]),
    ],
)
def test_a_tables_band_tells_6_ghz_from_2_4(header, cells, expected):
    readings = f"ue,node,rssi,channel,{header}\nu,a,-50,5,{cells[0]}\nu,b,-60,5,{cells[1]}\n"
    nodes = f"id,channel,{header}\na,5,{cells[0]}\nb,5,{cells[1]}\n"
    for snapshot in (convert(readings), convert("ue,node,rssi\nu,a,-50\nu,b,-60\n", nodes=nodes)):
        assert list(of_nodes(snapshot, "frequency_mhz").values()) == expected
        assert ("columns_unused" in warned(snapshot)) == (not any(expected))


def test_openwifis_frequency_tells_its_band():
    ssid = {
        "bssid": HOME,
        "radio": {"$ref": "#/radios/0"},
        "associations": [{"station": STATION, "rssi": -50}],
    }
    radio = {"channel": 5, "channel_width": 80, "frequency": [5985, 5975]}
    assert of_nodes(convert({"radios": [radio], "interfaces": [{"ssids": [ssid]}]}), "op_class") == {
        HOME: 133
    }


def test_unifis_other_name_for_the_width():
    station = {
        "mac": STATION,
        "is_wired": False,
        "bssid": HOME,
        "channel": 60,
        "channelWidth": 40,
        "signal": -50,
    }
    assert of_nodes(convert({"data": [station]}), "bandwidth_mhz") == {HOME: 40}


def test_a_client_from_before_802_11n_has_one_stream():
    assert of_ues(convert(status(HOME), clients(STATION, ht=False, vht=False)), "streams") == {STATION: 1}
    assert of_ues(convert(status(HOME), clients(STATION, ht=True, vht=False)), "streams") == {STATION: None}


def test_a_node_table_overrules_a_dump_without_contradiction():
    dump = {
        "s": {HOME: dawn_ap(clients=[STATION], op_class=128, hostname="h")},
        "t": {AWAY: dawn_ap(hostname="h")},
    }
    (home, away) = convert(dump, nodes=f"id,standard,background_load\n{HOME},802.11n,0.2\n")["nodes"]
    assert (home["bandwidth_mhz"], away["background_load"]) == (40, 0.2)
    (home,) = convert({"s": dump["s"]}, nodes=f"id,channel\n{HOME},100\n")["nodes"]
    assert (home["channel"], home.get("frequency_mhz"), home.get("op_class")) == (100, None, None)


def test_hosts_of_one_name_are_not_one_radio():
    guest = "06" + HOME[2:]
    office = {ap: dawn_ap(clients=[STATION] * (ap == HOME), hostname="OpenWrt") for ap in (HOME, AWAY)}
    snapshot = convert({"office": office, "guest": {guest: dawn_ap(hostname="OpenWrt")}})
    assert of_nodes(snapshot, "radio_id") == {HOME: HOME, AWAY: None, guest: HOME}


def test_busy_time_counts_no_radio_of_the_snapshot_twice():
    aps = {
        HOME: dawn_ap(clients=[STATION], channel_utilization=153),
        AWAY: dawn_ap(channel_utilization=204),
        THIRD: dawn_ap(5500, channel_utilization=204),
    }
    snapshot = convert({"s": aps})
    assert of_nodes(snapshot, "background_load") == {HOME: None, AWAY: 0.2, THIRD: 0.8}
    assert warned(snapshot)["busy_time_unclear"] == 2
    deaf = convert({"s": aps}, nodes=f"id,neighbours\n{AWAY},none\n")
    assert of_nodes(deaf, "background_load")[AWAY] == 0.8


def test_openwifi_tells_its_own_airtime_and_band_and_has_its_quirks():
    radio = {
        "channel": 5,
        "band": ["6G"],
        "channel_width": 160,
        "active_ms": 100,
        "busy_ms": 50,
        "transmit_ms": 20,
    }
    station = {"station": STATION, "bssid": STATION, "rssi": -50, "tx_rate": {"he": True, "mcs": 4, "nss": 4}}
    ssid = {"bssid": HOME, "mode": "ap", "radio": {"$ref": "#/radios/0"}, "associations": [station]}
    mesh = {"bssid": AWAY, "mode": "mesh", "associations": [{"station": OTHER, "rssi": -40}]}
    snapshot = convert({"payload": {"state": {"radios": [radio], "interfaces": [{"ssids": [ssid, mesh]}]}}})
    assert (
        snapshot["nodes"][0].items()
        >= {"frequency_mhz": 5975, "op_class": 134, "background_load": 0.3}.items()
    )
    assert (of_ues(snapshot), of_ues(snapshot, "streams")) == ({STATION: HOME}, {STATION: None})


def test_a_client_on_2_4_ghz_is_not_capped_if_its_probes_show_more():
    network = {"s": {HOME: {"freq": 2412, STATION: {"ht": True, "vht": False, "signal": -50}}}}
    hearing = {"s": {STATION: {AWAY: {"signal": -55, "freq": 5180, "vht_capabilities": True}}}}
    assert of_ues(convert(network), "wifi_standard") == {STATION: "802.11n"}
    assert of_ues(convert(network, hearing), "wifi_standard") == {STATION: None}


def test_an_ap_that_holds_more_than_the_default_has_no_limit():
    macs = [f"02:aa:00:00:01:{number:02x}" for number in range(70)]
    assert of_nodes(convert({"s": {HOME: dawn_ap(clients=macs)}}), "max_ues") == {HOME: 2007}
    assert of_nodes(convert("ue,node,rssi,max_assoc\nu,a,-50,0\n"), "max_ues") == {"a": 2007}


def test_what_hostapd_says_of_a_client():
    mcs = {"vht": {"mcs_map": {"rx": {"1ss": 9, "2ss": 9, "3ss": -1}}}}
    answer = clients(STATION, ht=True, vht=True, rrm=[80], extended_capabilities=[0, 0, 8], capabilities=mcs)
    answer["clients"][OTHER] = {"assoc": True, "authorized": False}
    (client,) = parse_clients(answer)
    assert client[-4:] == (True, (0, 2), "802.11ac", 2)


def test_hostapds_clients_find_their_status():
    expected = {STATION: HOME, OTHER: AWAY}
    assert (
        of_ues(convert(status(AWAY, 2412), clients(STATION), clients(OTHER, 2412), status(HOME))) == expected
    )
    one, two = (json.dumps(clients(mac)) + json.dumps(status(ap)) for mac, ap in expected.items())
    assert of_ues(convert(two, one)) == of_ues(convert(one + two)) == expected
    assert "cannot be paired" in refusal(clients(STATION), status(HOME), status(AWAY))
    alone = InputFile("hall.json", json.dumps({"jsonrpc": "2.0", "result": [0, clients(STATION)]}).encode())
    assert of_ues(convert(alone, nodes="id,kind\nlobby,ap\nhall,ap\n")) == {STATION: "hall"}
    assert warned(convert(alone))["ap_assumed"] == 1


@pytest.mark.parametrize(
    "document",
    [
        {"weather": "fine"},
        {"name": "app", "version": "1.0"},
        {"devices": {STATION: {"name": "tv"}}},
        [{"a": 1}],
        {"data": [{"x": {}}, {"y": 1}]},
    ],
)
def test_unknown_json_is_refused_as_unknown(document):
    assert refusal(document).startswith("a: is JSON of an unknown format")


def test_a_faulty_snapshot_is_still_refused_as_one():
    assert "did you mean ues" in refusal({"nodes": [], "ue": []})
