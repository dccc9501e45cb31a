import gzip
import io
import tarfile

from asra.ingest import InputFile
from tests.ingest.files import AWAY, HOME, STATION, convert, heard, of_nodes, of_ues, refusal, warned, zipped

TIMED = "ue,node,rsrp_dbm,serving,measured_at\n"
NEW, OLD = "u,a,-90,b,2026-03-02 09:01:00\n", "u,a,-70,a,2026-03-02 09:00:00\nu,b,-80,a,2026-03-02 09:00:00\n"


def test_the_newest_report_counts_whatever_the_order():
    for files in ([TIMED + NEW + OLD], [TIMED + OLD + NEW], [TIMED + NEW, TIMED + OLD]):
        snapshot = convert(*files)
        assert heard(snapshot, "rsrp_dbm") == {("u", "a"): -90, ("u", "b"): -80}
        assert heard(snapshot, "age_s") == {("u", "a"): 0, ("u", "b"): 60}
        assert (of_ues(snapshot), snapshot["measured_at"]) == ({"u": "b"}, "2026-03-02T09:01:00Z")
        assert warned(snapshot) == {"repeats_combined": 1, "serving_changed": 1}


def test_without_times_the_last_report_counts():
    snapshot = convert(
        "ue,c,r,n,nr\nu,a,-70,b,-75\nu,b,-85,a,-95\n", column=["node=c,n", "rsrp_dbm=r,nr", "serving=c"]
    )
    assert (heard(snapshot, "rsrp_dbm"), of_ues(snapshot)) == ({("u", "a"): -95, ("u", "b"): -85}, {"u": "b"})


def test_ages_order_reports_too():
    snapshot = convert("ue,node,rsrp,age_s,serving\nu,a,-90,1,a\nu,a,-70,30,b\n")
    assert (heard(snapshot, "rsrp_dbm"), of_ues(snapshot)) == ({("u", "a"): -90}, {"u": "a"})


def test_a_mark_for_no_reading_displaces_no_reading():
    snapshot = convert("ue,node,rssi\nu,a,-60\nu,a,0\n")
    assert (heard(snapshot, "rssi_dbm"), warned(snapshot)) == ({("u", "a"): -60}, {"no_reading_repeated": 1})


def test_ages_count_from_a_given_time():
    snapshot = convert(TIMED + NEW + OLD, measured_at="2026-03-02T10:00:30+01:00")
    assert heard(snapshot, "age_s") == {("u", "a"): 0, ("u", "b"): 30}
    assert warned(snapshot)["readings_in_future"] == 1


def test_times_with_and_without_a_zone_get_a_warning():
    assert "timezone_assumed" in warned(convert(TIMED + OLD, TIMED + NEW.replace(":00\n", ":00Z\n")))


def test_cellular_and_wifi_meet_by_id_or_by_mac():
    wifi = {"office": {STATION.upper(): {HOME.upper(): {"signal": -50}}}}
    for cellular, ue in (
        (f"ue,node,rsrp\n{STATION},c,-90\n", STATION),
        (f"ue,node,rsrp,mac\n1,c,-90,{STATION}\n", "1"),
    ):
        snapshot = convert(cellular, wifi)
        assert heard(snapshot, "rssi_dbm") == {(ue, "c"): None, (ue, HOME): -50}
        assert of_nodes(snapshot) == {"c": "bs", HOME: "ap"}


def test_the_node_table_names_bssids_and_has_the_last_word():
    table = f"ue,node,rssi,channel,serving\nu,{HOME},-50,1,{HOME}\nu,{AWAY},-60,6,\n"
    snapshot = convert(table, nodes=f"id,bssid,channel\nlobby,{HOME.upper()},11\n")
    assert (of_nodes(snapshot, "channel"), of_ues(snapshot)) == ({"lobby": 11, AWAY: 6}, {"u": "lobby"})
    assert warned(snapshot) == {"nodes_not_listed": 1}


def test_a_snapshot_combines_and_keeps_its_settings():
    document = {
        "measured_at": "2026-03-02T09:00:00Z",
        "policy": {"beta": 2},
        "nodes": [{"id": "a", "kind": "bs", "max_ues": 3}],
        "ues": [{"id": "v", "avoid": ["a"], "measurements": [{"node": "a", "sinr_db": 5, "age_s": 2}]}],
    }
    snapshot = convert(document, TIMED + NEW, policy={"max_age_s": 9})
    assert snapshot["policy"] == {"beta": 2, "max_age_s": 9}
    assert heard(snapshot, "age_s") == {("v", "a"): 62, ("u", "a"): 0}
    assert (of_nodes(snapshot, "max_ues")["a"], of_ues(snapshot, "avoid")["v"]) == (3, ["a"])


def test_tables_of_nodes_and_of_ues_may_lie_among_the_files():
    archive = zipped(
        {
            "cells.csv": "id,kind,max_ues\na,bs,5\n",
            "readings.csv.gz": gzip.compress(b"ue,node,rate_mbps\nu,a,10\n"),
            "vip.csv": "ue,weight\nu,3\n",
            "README.txt": "Exported on Monday.",
            "__MACOSX/._cells.csv": b"\0\5",
        }
    )
    snapshot = convert(archive)
    assert (of_nodes(snapshot, "max_ues"), of_ues(snapshot, "weight")) == ({"a": 5}, {"u": 3})
    assert warned(snapshot) == {"files_skipped": 1}


def test_a_fault_in_an_archive_names_the_member():
    buffer, content = io.BytesIO(), b"ue,node,rsrp\nu,a,x\n"
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        member = tarfile.TarInfo("day/r.csv")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    assert refusal(InputFile("all.tgz", buffer.getvalue())).startswith(
        "all.tgz/day/r.csv, row 2, column 'rsrp'"
    )


def test_a_cells_rssi_yields_to_its_rsrp():
    snapshot = convert("ue,node,rsrp,rssi\nu,a,-90,-60\n")
    assert snapshot["ues"][0]["measurements"] == [{"node": "a", "rsrp_dbm": -90}]
    assert warned(snapshot) == {"readings_unused": 1}


def test_files_that_disagree_on_a_node():
    cell = "ue,node,rsrp,channel\nu,a,-90,{}\n"
    snapshot = convert(cell.format(1), cell.format(2))
    assert (of_nodes(snapshot, "channel"), warned(snapshot)["node_fields_differ"]) == ({"a": 2}, 1)
    assert "b, row 2: node 'a' is a base station" in refusal(cell.format(1), "ue,node,rssi\nv,a,-60\n")
