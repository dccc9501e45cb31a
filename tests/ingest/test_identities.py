"""Which id is the identity, what means "none", and tables as JSON."""

import pytest

from tests.ingest.files import (
    AWAY,
    HOME,
    STATION,
    content_of,
    convert,
    heard,
    of_nodes,
    of_ues,
    refusal,
    warned,
)

NAMED = "Client,Client MAC,AP,BSSID,RSSI,Serving AP\n"
NAMED += f"tv,{STATION},lobby,{HOME},-50,lobby\ntv,{STATION},hall,{AWAY},-60,lobby\n"


def test_names_still_find_their_addresses():
    snapshot = convert(NAMED, "ue,weight,forbid\ntv,3,hall\n")
    assert [ue.get(field) for ue in snapshot["ues"] for field in ("id", "serving", "weight", "forbid")] == [
        STATION,
        HOME,
        3,
        [AWAY],
    ]
    listed = convert(NAMED, nodes="id,max_ues\nlobby,5\nhall,6\n")
    assert (of_nodes(listed, "max_ues"), of_ues(listed)) == ({"lobby": 5, "hall": 6}, {STATION: "lobby"})
    assert of_ues(convert(NAMED, column=["ue=Client", "node=AP"])) == {"tv": "lobby"}


def test_the_ssids_of_one_ap_on_one_channel_share_a_radio():
    nodes = f"AP Name,BSSID,Channel\nlobby,{HOME},36\nlobby,{AWAY},36\n"
    snapshot = convert(f"ue,node,rssi\nu,{HOME},-50\n", nodes=nodes)
    assert of_nodes(snapshot, "radio_id") == {HOME: "lobby/36", AWAY: "lobby/36"}


@pytest.mark.parametrize("headers", ["eNB ID,Cell ID", "Node,CellID", "eNodeB,Local Cell ID"])
def test_a_local_cell_id_goes_with_its_enb(headers):
    snapshot = convert(f"ue,{headers},rsrp,serving\nu,100,1,-90,yes\nu,200,1,-95,\nv,100,2,-80,yes\n")
    assert of_nodes(snapshot, "cell_id") == {"100-1": 25601, "200-1": 51201, "100-2": 25602}
    assert of_ues(snapshot) == {"u": "100-1", "v": "100-2"}


def test_a_local_cell_id_without_its_enb_is_said():
    assert warned(convert("ue,CellID,rsrp\nu,1,-90\n")) == {"cell_ids_local": 1}
    assert of_ues(convert("ue,enb,Serving Cell,rsrp\nu,100,1,-90\nv,200,1,-90\n")) == {
        "u": "100-1",
        "v": "200-1",
    }


def test_each_rows_technology():
    rows = "u,a,-90,LTE\nu,b,-90,NR\nv,a,-90,5G\nv,c,-51,GPRS\nw,d,-70,WCDMA\n"
    snapshot = convert("ue,node,rsrp,RAT\n" + rows)
    assert (of_nodes(snapshot, "standard"), warned(snapshot)) == (
        {"a": "lte", "b": "nr"},
        {"rows_not_lte": 2},
    )
    assert "2G and 3G" in refusal("ue,node,rsrp,standard\nu,a,-70,UMTS\n")
    assert of_nodes(convert("ue,node,rssi,technology\nu,a,-50,5G\nu,b,-50,2G\n")) == {"a": "ap", "b": "ap"}


def test_an_nr_channel_by_its_number_or_its_header():
    assert of_nodes(convert("ue,node,rsrp,NR-ARFCN\nu,a,-90,126270\n"), "standard") == {"a": "nr"}
    assert of_nodes(convert("ue,node,SS-RSRP\nu,a,-90\n"), "standard") == {"a": "nr"}
    snapshot = convert("ue,node,rsrp\nu,a,-90\n", nodes="id,kind,channel\na,bs,636666\nb,bs,1300\n")
    assert of_nodes(snapshot, "standard") == {"a": "nr", "b": None}


def test_a_missing_value_of_minus_1_keeps_a_sinr():
    snapshot = convert("ue,node,rsrp,sinr\nu,a,-100,-1\nu,b,-1,-1\nu,c,-90,99\n", missing=[-1, 99])
    assert heard(snapshot, "sinr_db") == {("u", "a"): -1, ("u", "c"): None}
    assert heard(convert("ue,node,sinr\nu,a,-1\n", missing=[-1]), "sinr_db") == {("u", "a"): -1}


def test_ids_that_mean_none():
    table = "ue,node,rsrp,serving,pci\nu,100,-90,-1,100\nu,2147483647,-95,,\n4294967295,100,-80,,\n"
    snapshot = convert(table, missing=[100])
    assert (of_ues(snapshot), of_nodes(snapshot, "pci")) == ({"u": None}, {"100": 100})
    assert warned(snapshot) == {"report_without_ue": 1, "reading_without_node": 1}


def test_a_neighbour_with_only_a_pci_interferes_and_is_no_target():
    table = "ue,cell,earfcn,pci,rsrp\nu,a,1300,10,-90\nu,,1300,11,-95\nu,-1,1300,12,-96\nv,b,1300,11,-80\n"
    snapshot = convert(table)
    assert [node for ue, node in heard(snapshot, "rsrp_dbm") if ue == "u"] == ["a", "b", "pci-1300-12"]
    assert of_nodes(snapshot, "max_ues") == {"a": None, "b": None, "pci-1300-12": 0}


def test_the_fields_of_shared_air():
    readings = (
        "ue,node,rssi,ue_streams,node_streams,wifi_standard,wifi_bandwidth_mhz\nu,a,-50,1,4,Wi-Fi 5,80 MHz\n"
    )
    nodes = "id,kind,enabled,downlink_fraction,radio_id,frequency_mhz\na,ap,yes,,007,5975\nb,bs,down,75%,,\n"
    snapshot = convert(readings, nodes=nodes)
    assert snapshot["nodes"] == [
        {"id": "a", "kind": "ap", "enabled": True, "streams": 4, "radio_id": "007", "frequency_mhz": 5975},
        {"id": "b", "kind": "bs", "enabled": False, "downlink_fraction": 0.75},
    ]
    assert (
        snapshot["ues"][0].items()
        >= {"streams": 1, "wifi_standard": "802.11ac", "wifi_bandwidth_mhz": 80}.items()
    )
    assert of_ues(convert("ue,node,rssi\nu,a,-50\n", "ue,streams\nu,2\n"), "streams") == {"u": 2}


@pytest.mark.parametrize(
    "text",
    [
        '[{"ue": "007", "node": 5.0, "rsrp": -90.5, "hold": null}, {"ue": 8, "node": 5, "rsrp": "-80"}]',
        '{"ue":"007","node":5,"rsrp":-90.5}\r\n\r\n{"rsrp":-80,"node":5,"ue":8,"hold":NaN}\n',
        '{"ue": {"0": "007", "1": 8}, "node": {"0": 5, "1": 5}, "rsrp": {"0": -90.5, "1": -80}}',
        '{"0": {"ue": "007", "node": 5, "rsrp": -90.5}, "1": {"ue": 8, "node": 5, "rsrp": -80}}',
        '{"columns": ["ue", "node", "rsrp"], "index": [0, 1], "data": [["007", 5, -90.5], [8, 5, -80]]}',
        '{"data": [{"ue": "007", "node": 5, "rsrp": -90.5}, {"ue": 8, "node": 5, "rsrp": -80}]}',
    ],
)
def test_each_layout_of_a_json_table(text):
    assert content_of(convert(text)) == content_of(convert("ue,node,rsrp\n007,5,-90.5\n8,5,-80\n"))


def test_json_records_take_the_table_options_and_name_their_rows():
    records = [{"who": "u", "where": "a", "level": -90}, {"who": "v", "where": "a", "level": "weak"}]
    assert "a, row 2, column 'level'" in refusal(records, column=["ue=who", "node=where", "rsrp_dbm=level"])
    matrix = convert([{"AP1": -50, "AP2": None}], node_columns="AP*", kind="ap")
    assert heard(matrix, "rssi_dbm") == {("row-1", "AP1"): -50}
