"""Inputs in the shapes of real captures, with invented values. Rates are in Mbit/s."""

from pathlib import Path

import pytest
from pytest import approx  # noqa: PT013

from asra import planning
from asra.export.formats import export_scheme
from tests.ingest.files import convert, dbm, of_nodes, of_ues, warned
from tests.snapshots import by_ue, plan, read

FIELD = Path(__file__).parent / "field"
NODES = FIELD / "hostapd-nodes.csv"
ONE, TWO = "02:aa:00:00:00:01", "02:aa:00:00:00:02"
LOBBY, HALL = "02:00:00:00:01:00", "02:00:00:00:02:00"


def field(*names, max_age=None, **options):
    policy = {} if max_age is None else {"policy": {"max_age_s": max_age}}
    return convert(*(FIELD / name for name in names), **policy, **options)


def rates(snapshot):
    return list(by_ue(plan(snapshot), "rate_mbps").values())


def script(snapshot):
    tables = read(snapshot)
    return export_scheme(tables, planning.plan(tables), "hostapd").content.decode()


def test_signed_dbm_in_the_rcpi_byte():
    snapshot = field("hostapd-signed-dbm.log", nodes=NODES)
    assert dbm(snapshot) == {(ONE, "lobby"): -80, (ONE, "hall"): -52, (TWO, "lobby"): -30, (TWO, "hall"): -78}
    assert warned(snapshot) == {"rcpi_as_dbm": 2}


def test_a_true_rcpi_with_an_rsni_of_0():
    snapshot = field("hostapd-rsni-zero.log", nodes=NODES)
    assert (dbm(snapshot)[ONE, "hall"], by_ue(plan(snapshot))) == (-35, {ONE: "hall"})


def test_the_frame_body_has_the_primary_channel():
    snapshot = field("hostapd-centre-channel.log", nodes=NODES)
    assert of_nodes(snapshot, "channel") == {"lobby": 36, "hall": 100}
    assert f"neighbor={HALL},0x0000,128,100,9," in script(snapshot)


def test_lucis_times():
    snapshot = field("hostapd-luci-times.log", nodes=NODES, max_age=60)
    assert [each["age_s"] for each in snapshot["ues"][0]["measurements"]] == [4200, 0]
    assert (snapshot["measured_at"], by_ue(plan(snapshot))) == ("2026-03-02T08:15:00Z", {ONE: "lobby"})


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("dawn-width-network.json", [253.5]),
        ("dawn-passers-by.json", [50.7]),
        ("dawn-two-ssids.json", [25.35, 25.35]),
        ("dawn-legacy-client.json", [35.1]),
        ("dawn-rcpi-network.json", [50.7]),
        ("mro-ended-connections.xml", [44, 44]),
        ("mro-unknown-neighbours.xml", [14.6]),
        ("table-nr-arfcn.csv", [119.6]),
        ("table-ue-streams.csv", [42.25, 21.125]),
    ],
)
def test_the_rates(name, expected):
    assert rates(field(name)) == approx(expected, abs=0.05)


def test_passers_by_are_counted():
    assert warned(field("dawn-passers-by.json"))["not_associated"] == 3


def test_nobody_moves_to_a_busy_channel():
    snapshot = field("dawn-busy-channel.json")
    assert of_nodes(snapshot, "background_load") == {LOBBY: None, HALL: 0.902}
    assert by_ue(plan(snapshot)) == {ONE: LOBBY}


def test_an_uplink_set_against_a_downlink_is_said():
    assert warned(field("dawn-mixed-directions.json"))["directions_mixed"] == 1


def test_6_ghz_has_its_class_and_width():
    snapshot = field("usteer-6ghz.json")
    assert snapshot["nodes"][1].items() >= {"op_class": 133, "bandwidth_mhz": 80, "channel": 5}.items()
    assert f"neighbor={HALL},0x0000,133,5,14," in script(snapshot)


def test_max_assoc_0_is_no_limit():
    assert len(rates(field("usteer-no-limit.json"))) == 70


def test_ended_connections_are_counted():
    snapshot = field("mro-ended-connections.xml", max_age=30)
    assert (rates(snapshot), warned(snapshot)["connections_not_live"]) == (approx([44, 44]), 8)


def test_an_id_that_means_none_is_no_ue():
    snapshot = field("mro-no-id.xml")
    assert (list(of_ues(snapshot)), warned(snapshot)) == (["7-1-11"], {"report_without_ue": 2})


def test_an_idle_enb_beside_a_busy_one():
    snapshot = field("mro-unknown-neighbours.xml", "mro-idle-enb.xml")
    assert (len(snapshot["ues"]), warned(snapshot)["mro_without_reports"]) == (1, 1)


def test_local_cell_ids_get_their_enb():
    snapshot = field("table-local-cell-ids.csv")
    assert of_nodes(snapshot, "cell_id") == {"100001-1": 25600257, "100002-1": 25600513, "100002-2": 25600514}
    assert (len(snapshot["ues"]), warned(snapshot)["rows_not_lte"]) == (3, 1)


def test_a_missing_id_is_no_cell():
    assert by_ue(plan(field("table-missing-id.csv", missing=[-1]))) == {"u1": "c1"}


def test_a_missing_pci_is_none():
    assert of_nodes(field("table-missing-pci.csv", missing=[-1]), "pci") == {"c1": 10, "c2": None}


@pytest.mark.parametrize("option", ["sheet", "nodes_sheet"])
def test_a_sheet_of_the_node_workbook(option):
    snapshot = field("table-cell-off.csv", nodes=FIELD / "table-two-sheets.xlsx", **{option: "New"})
    assert of_nodes(snapshot, "bandwidth_mhz") == {"c1": 10, "c2": 10}


def test_a_mac_address_goes_before_a_name():
    assert list(of_ues(field("table-device-and-mac.csv"))) == [ONE, TWO, "02:aa:00:00:00:03"]


def test_a_bssid_goes_before_a_name():
    assert of_nodes(field("table-ap-name-and-bssid.csv"), "channel") == {LOBBY: 6, "02:00:00:00:01:10": 36}


def test_a_mistyped_year_is_set_aside_and_named():
    snapshot = field("table-mistyped-year.csv", max_age=60)
    assert (snapshot["measured_at"], len(dbm(snapshot))) == ("2026-03-02T09:15:04Z", 7)
    assert "a, row 9: 2062-03-02" in snapshot["warnings"][0]["message"]
    assert list(by_ue(plan(snapshot)).values()) == ["hall", "hall", "hall", "lobby"]


@pytest.mark.parametrize("name", ["table-records.json", "table-records.jsonl"])
def test_records_are_a_table(name):
    snapshot = field(name)
    assert dbm(snapshot) == {
        ("u1", "lobby"): -50,
        ("u1", "hall"): -70,
        ("u2", "lobby"): -72,
        ("u2", "hall"): -55,
    }
    assert snapshot["measured_at"] == "2026-03-02T09:15:00Z"


def test_a_cell_without_seats_interferes_and_one_that_is_off_does_not():
    emptied = FIELD / "table-cell-off-nodes.csv"
    assert rates(field("table-cell-off.csv", nodes=emptied)) == approx([3.9], abs=0.05)
    off = "id,kind,channel,enabled\nc1,bs,1300,off\nc2,bs,1300,\n"
    assert rates(field("table-cell-off.csv", nodes=off)) == approx([88])


@pytest.mark.parametrize(
    "names",
    [
        ("hostapd-get-clients.json", "hostapd-get-status.json"),
        ("openwifi-state.json",),
        ("unifi-stat-sta.json",),
    ],
)
def test_lists_of_stations_give_only_the_serving_link(names):
    snapshot = field(*names)
    assert (dbm(snapshot), of_ues(snapshot)) == (
        {(ONE, LOBBY): -58, (TWO, LOBBY): -71},
        {ONE: LOBBY, TWO: LOBBY},
    )
    (node,) = snapshot["nodes"]
    radio = {"ssid": "orchard", "standard": "802.11ac", "channel": 36, "bandwidth_mhz": 80, "op_class": 128}
    assert node.items() >= radio.items()
    assert warned(snapshot)["nothing_to_steer"] == 2


def test_usteers_connected_clients():
    snapshot = field("usteer-connected-clients.json")
    assert dbm(snapshot) == {(ONE, "hostapd.phy1-ap0"): -72, (ONE, "192.0.2.2#hostapd.phy1-ap0"): -50}
    assert (snapshot["ues"][0]["measurements"][0]["age_s"], warned(snapshot)) == (4.1, {})


def test_data_elements():
    snapshot = field("easymesh-data-elements.json")
    assert dbm(snapshot) == {(ONE, LOBBY): -58, (TWO, LOBBY): -75, (TWO, HALL): -52}
    assert (of_ues(snapshot), warned(snapshot)) == ({ONE: LOBBY, TWO: LOBBY}, {})
