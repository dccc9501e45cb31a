from datetime import UTC, datetime

import pytest

from tests.ingest.files import convert, heard, of_nodes, of_ues, parquet, refusal, warned, workbook

WIDE = "IMSI,Cell,S,N1,R1,N2,R2\n1,a,-90,b,-95,c,-99\n2,b,-80,NIL,NIL,a,-85\n"
WIDE_COLUMNS = ["serving=Cell", "node=Cell,N1,N2", "rsrp_dbm=S,R1,R2"]


def test_a_row_for_each_reading_carries_every_kind_of_field():
    snapshot = convert(
        "ue,node,rssi_dbm,serving,weight,hold,forbid,ssid,last_handover_at\n"
        "u,a,-60,a,2,yes,b;c,office,2026-03-02 09:00\nu,b,-70,,,,,guest,\nv,c,-50,,,,,,\n"
    )
    assert snapshot["ues"][0] == {
        "id": "u",
        "serving": "a",
        "weight": 2,
        "hold": True,
        "forbid": ["b", "c"],
        "last_handover_at": "2026-03-02T09:00:00+00:00",
        "measurements": [{"node": "a", "rssi_dbm": -60}, {"node": "b", "rssi_dbm": -70}],
    }
    assert of_nodes(snapshot, "ssid") == {"a": "office", "b": "guest", "c": None}
    assert snapshot["warnings"] == []


def test_a_row_for_each_ue_pairs_its_lists_up():
    snapshot = convert(WIDE, column=WIDE_COLUMNS)
    assert heard(snapshot, "rsrp_dbm") == {
        ("1", "a"): -90,
        ("1", "b"): -95,
        ("1", "c"): -99,
        ("2", "b"): -80,
        ("2", "a"): -85,
    }
    assert of_ues(snapshot) == {"1": "a", "2": "b"}


def test_a_gap_in_a_list_leaves_a_neighbour_without_that_field():
    snapshot = convert(
        "ue,c,n,r,nr,q\nu,a,b,-90,-95,12\n", column=["node=c,n", "rsrp_dbm=r,nr", "sinr_db=q,"]
    )
    assert heard(snapshot, "sinr_db") == {("u", "a"): 12, ("u", "b"): None}
    assert warned(snapshot) == {"serving_unknown": 1}


def test_a_matrix_without_ids_has_a_ue_for_each_row():
    snapshot = convert("W1,W2,floor\n-50,100,1\n100,100,2\n", kind="ap", node_columns="w*", missing=[100])
    assert heard(snapshot, "rssi_dbm") == {("row-1", "W1"): -50}
    assert (list(of_ues(snapshot)), of_nodes(snapshot)) == (["row-1", "row-2"], {"W1": "ap", "W2": "ap"})
    assert warned(snapshot) == {"ue_for_each_row": 2, "columns_unused": 1}


def test_a_matrix_takes_each_kind_from_the_node_table():
    snapshot = convert("ue,n1,n2\nu,-90,-60\n", nodes="id,kind\nn1,eNodeB\nn2,Wi-Fi\n", node_columns="n?")
    assert snapshot["ues"][0]["measurements"] == [
        {"node": "n1", "rsrp_dbm": -90},
        {"node": "n2", "rssi_dbm": -60},
    ]


def test_columns_by_number_and_joined():
    expected = {("u", "100-01"): -90}
    columns = ["ue=1", "node=2+3", "rsrp_dbm=4"]
    assert heard(convert("u,100,01,-90\n", no_header=True, column=columns), "rsrp_dbm") == expected
    assert heard(convert("ue,x,x,x\nu,100,01,-90\n", column=columns), "rsrp_dbm") == expected


def test_serving_may_be_a_flag_on_its_row():
    assert of_ues(convert("ue,node,rssi,serving\nu,a,-60,no\nu,b,-70,yes\n")) == {"u": "b"}


def test_a_missing_value_is_still_a_weight():
    snapshot = convert("ue,node,rssi,weight\nu,a,100,100\nu,b,?,?\nu,c,-60,\n", missing=["100", "?"])
    assert (heard(snapshot, "rssi_dbm"), of_ues(snapshot, "weight")) == ({("u", "c"): -60}, {"u": 100})
    assert warned(snapshot)["reading_missing"] == 2


def test_a_workbook_is_read_from_the_sheet_with_the_table():
    rows = [
        ["Export"],
        [],
        ["UE", "Cell", "RSRP", "Time"],
        ["007", 460001234567890, -90.5, datetime(2026, 3, 2, 9, 15, tzinfo=UTC)],
    ]
    snapshot = convert(workbook(notes=[["made on Monday"]], data=rows))
    assert heard(snapshot, "rsrp_dbm") == {("007", "460001234567890"): -90.5}
    assert snapshot["measured_at"] == "2026-03-02T09:15:00Z"
    assert warned(snapshot) == {"sheets_skipped": 1, "rows_skipped": 1}


def test_two_like_sheets_need_a_choice():
    book = workbook(
        one=[["ue", "node", "rsrp"], ["u", "a", -90]], two=[["ue", "node", "rsrp"], ["v", "a", -80]]
    )
    assert "--sheet" in refusal(book)
    assert heard(convert(book, sheet="two"), "rsrp_dbm") == {("v", "a"): -80}


def test_parquet_keeps_its_types():
    time = datetime(2026, 3, 2, 9, 15, tzinfo=UTC)
    columns = {"ue": [1, 2], "node": [5.0, 6.0], "rsrp": [-90.5, float("nan")], "avoid": [["6"], None]}
    snapshot = convert(parquet({**columns, "measured_at": [time, time], "hold": [False, None]}))
    assert heard(snapshot, "rsrp_dbm") == {("1", "5"): -90.5}
    assert (of_ues(snapshot, "avoid"), snapshot["measured_at"]) == (
        {"1": ["6"], "2": None},
        "2026-03-02T09:15:00Z",
    )


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (
            "ue,node,rsrp_dbm\nu,a,52\n",
            {},
            "row 2, column 'rsrp_dbm': '52' looks like an RSRP index, not dBm",
        ),
        ("ue,node,RSRP\nu,a,-3\nu,b,52\n", {}, "read it with --column 'rsrp_index=RSRP'"),
        ("ue,node,rsrp_index\nu,a,-95\n", {}, "'-95' looks like dBm, not an RSRP index"),
        ("ue,node,rcpi\nu,a,-60\n", {}, "it looks like dBm"),
        ("ue,node,rssi\nu,a,120\n", {}, "looks like an RCPI"),
        ("ue,c1\nu,52\nv,40\n", {"node_columns": "c*", "kind": "bs"}, "looks like an RSRP index"),
        ("ue,c1,c2\nu,-50,100\n", {"node_columns": "c*", "kind": "ap"}, "column 'c2': '100' is not a power"),
        ("ue,node,rsrp\n\nu,a,-90\nu,b,weak\n", {}, "a, row 4, column 'rsrp': 'weak' is not a number"),
        ("ue,node,rsrp,weight\nu,a,-90,-1\n", {}, "a, row 2, weight: must be a number from"),
        ("ue,node,rsrp\n,a,-90\n", {}, "row 2, column 'ue': an empty cell is not a UE id"),
        ("ue,node,rsrp\n4.6E+14,a,-90\n", {}, "a spreadsheet has rounded"),
        ("ue,node,rsrp\nu,a,-90,5\n", {}, "row 2: has more than the table's 3 columns"),
        ('ue,node,rsrp\nu,"a,-90\nv,b,-80\n', {}, "a quote that is not closed"),
        ("ue,node,rsrp,RSRP\nu,a,-90,-80\n", {}, "columns 3 and 4 are both called 'rsrp'"),
        ("ue,node,rate_mbps\nu,a,5\n", {}, "give --kind"),
        ("ue,node,rsrp\nu,a,-90\n", {"kind": "ap"}, "--kind: is ap, but the columns show node 'a'"),
        ("ue,node,rsrp\n", {}, "a: holds no measurements"),
        ("ue,node,rsrp\nu,a,-999\n", {}, "'-999' is too low for a power in dBm; if it means"),
        ("u,a,-90\nv,a,-80\n", {}, "give --no-header"),
        ("id,kind\na,bs\n", {}, "give it as --nodes"),
        ("ue node rsrp\nu a -90\n", {}, "commas, semicolons, tabs or bars"),
        ("ue,node,rsrp\nu,a,-90\n", {"sheet": "one"}, "--sheet: is only for xlsx workbooks"),
        ("x,y\n1,2\n", {}, "has no column of node ids among the headers 'x', 'y'"),
        (WIDE, {"column": ["node=Cell,N3", "rsrp_dbm=S,R1"]}, "--column node: there is no column 'N3'"),
        (WIDE, {"column": ["node=Cell,N1", "rsrp_dbm=S"]}, "--column rsrp_dbm: lists 1 and --column node 2"),
        (WIDE, {"column": ["rsrp=S"]}, "'rsrp' is not a field; try rsrp_dbm"),
        (WIDE, {"node_columns": "WAP*"}, "'WAP*' matches none of the headers"),
        ('{"nodes": [], "ues": []}', {"missing": [0]}, "--missing: is only for tables"),
        (
            "ue,node,rsrp\nu,a,-90\n",
            {"nodes": "id,kind\na,bs\na,bs\n"},
            "nodes, row 3, column 'id': 'a' is a dup",
        ),
        ("ue,node,rsrp\nu,a,-90\n", {"nodes": "id,kind\na,macro\n"}, "'macro' is not one of bs, ap"),
        (b"%PDF-1.7", {}, "is a PDF document"),
        (bytes(range(256)), {}, "is a binary file in no known format"),
    ],
)
def test_a_refusal_names_the_place_and_the_cure(table, options, expected):
    assert expected in refusal(table, **options)
