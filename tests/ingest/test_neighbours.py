import pytest

from asra.ingest import InputFile
from asra.ingest.neighbours import read_neighbours
from tests.ingest.files import AWAY, EXAMPLES, HOME, convert, of_nodes, parquet, refusal, warned

READINGS = "ue,node,rssi\nu,lobby-5g,-50\n"
NODES = f"id,kind,bssid,channel,interface\nlobby-5g,ap,{HOME},36,wlan0\n"
NODES += f"lobby-2g,ap,,1,wlan1\nhall,ap,{AWAY},36,wlan0\n"
HEARS_HALL = [{"node": "hall", "rssi_dbm": -71}]
IW = f"BSS {AWAY}(on wlan0)\n\tfreq: 5180.0\n\tsignal: -71.00 dBm\n\tBSS Load:\n\tSSID: signal: -9 dBm\n"
IWINFO = (
    f"Cell 01 - Address: {AWAY.upper()}\n   Mode: Master  Channel: 36\n   Signal: -71 dBm  Quality: 39/70\n"
)
UBUS = {"results": [{"ssid": "office", "bssid": AWAY.upper(), "channel": 36, "signal": -71}]}


def heard_by(scans, **options):
    lists = of_nodes(convert(READINGS, nodes=NODES, scans=scans, **options), "neighbours")
    return {node: listed for node, listed in lists.items() if listed is not None}


@pytest.mark.parametrize("scan", [IW, IWINFO, UBUS, IW.replace("\n", "\r\n").encode("utf-16")])
@pytest.mark.parametrize(
    "name", ["scans/Lobby-5G.txt", "lobby", "lobby-5g=out", f"{HOME.replace(':', '-')}.txt"]
)
def test_a_scan_is_of_the_ap_that_its_file_is_named_after(scan, name):
    assert heard_by({name: scan}) == {"lobby-5g": HEARS_HALL}


def test_a_prompt_names_the_host():
    assert heard_by({"out": f"root@lobby:~# iwinfo wlan0 scan\n{IWINFO}"}) == {"lobby-5g": HEARS_HALL}
    assert "out: is a scan, but of no known AP" in refusal(READINGS, nodes=NODES, scans={"out": IW})


@pytest.mark.parametrize("scan", ["", "No scan results\n\n", {"results": []}])
def test_an_empty_scan_hears_nobody(scan):
    assert heard_by({"hall": scan}) == {"hall": []}


@pytest.mark.parametrize(
    ("scan", "expected"),
    [
        ("Scanning not possible\n", "is neither a scan nor a table"),
        (IW.replace("-71.00 dBm", "60/100"), "has no signal in dBm"),
        ("node,neighbour,rssi\nattic,hall,-70\n", "hall, row 2: 'attic' is no access point"),
    ],
)
def test_a_failed_scan_never_passes_for_an_empty_one(scan, expected):
    assert expected in refusal(READINGS, nodes=NODES, scans={"hall": scan})


def test_a_table_of_pairs():
    table = f"AP;Neighbor;Signal (dBm)\nlobby-5g;{AWAY};-71\nlobby-5g;02:00:00:00:09:09;-60\nhall;;\n"
    assert heard_by({"t": table}) == {"lobby-5g": HEARS_HALL, "hall": []}
    assert warned(convert(READINGS, nodes=NODES, scans={"t": table})) == {"neighbours_outside": 1}


def test_a_node_tables_column():
    columns = {"id": ["lobby-5g", "hall"], "kind": ["ap", "ap"], "neighbours": [HEARS_HALL, []]}
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    text = f"id,kind,bssid,neighbours\nlobby-5g,ap,,{AWAY.upper()}:-71\nhall,ap,{AWAY},none\n"
    for nodes in (text, records, parquet(columns)):
        assert of_nodes(convert(READINGS, nodes=nodes), "neighbours") == {"lobby-5g": HEARS_HALL, "hall": []}
    assert "row 3, column 'neighbours'" in refusal(READINGS, nodes=text.replace("none", "lobby-5g"))
    in_readings = convert("ue,node,rssi,neighbours\nu,a,-50,hall:-71\nv,a,-50,hall:-71\nu,hall,-60,\n")
    assert of_nodes(in_readings, "neighbours") == {"a": HEARS_HALL, "hall": None}


def test_a_cells_columns_of_those_names_are_left_alone():
    snapshot = convert("ue,node,rsrp\nu,a,-90\n", nodes="id,Frequency (MHz),Neighbours\na,1800,b;c\n")
    assert (snapshot["nodes"], warned(snapshot)) == ([{"id": "a", "kind": "bs"}], {"fields_unused": 1})


def test_scans_add_to_a_snapshot_and_go_to_each_ssid_of_a_radio():
    aps = [{"id": "a", "radio_id": "r"}, {"id": HOME, "radio_id": "r"}, {"id": "hall", "bssid": AWAY}]
    scan = InputFile("a.txt", (IW + IW.replace(AWAY, HOME)).encode())
    assert read_neighbours([scan], aps) == {"a": {"hall": -71}, HOME: {"hall": -71}}
    document = {"nodes": [ap | {"kind": "ap"} for ap in aps], "ues": [{"id": "u"}]}
    scanned = convert(document, scans={"a": scan})
    assert of_nodes(convert(scanned, "ue,weight\nu,2\n"), "neighbours") == {
        "a": HEARS_HALL,
        HOME: HEARS_HALL,
        "hall": None,
    }


def test_a_scan_alone_is_no_snapshot():
    assert "give it as --neighbours" in refusal(EXAMPLES / "lobby-scan.txt")
