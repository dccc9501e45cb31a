"""Files that were typed, pasted from a terminal or put together from several sources."""

import pytest

from tests.ingest.files import EXAMPLES, content_of, convert, heard, of_nodes, of_ues, refusal, warned

CLEAN = "ue,node,rssi_dbm\na,x,-70\nb,x,-60\n"


@pytest.mark.parametrize(
    "text",
    [
        "| ue | node | rssi_dbm |\n|---|:---|---:|\n| a | x | -70 |\n| b | x | -60 |\n",
        " ue | node | rssi_dbm\n----+------+---------\n a  | x    | -70\n b  | x    | -60\n(2 rows)\n",
        "+--+--+--+\n| ue | node | rssi_dbm |\n+--+--+--+\n| a | x | -70 |\n| b | x | -60 |\n+--+--+--+\n",
        "ue,node,rssi_dbm\na,x,-70\n# second floor\nb,x,-60\n",
    ],
    ids=["markdown", "psql", "mysql", "comment"],
)
def test_rules_and_comments_are_not_ues(text):
    snapshot = convert(text)
    assert content_of(snapshot) == content_of(convert(CLEAN))
    assert "comments_skipped" in warned(snapshot)


def test_an_id_that_starts_like_a_comment_is_kept_beside_its_reading():
    assert heard(convert("ue,node,rssi_dbm\n# 1,x,-70\n"), "rssi_dbm") == {("# 1", "x"): -70}


@pytest.mark.parametrize(("yes", "no"), [("*", ""), ("Serving", "Neighbour"), ("connected", "-")])
def test_a_word_marks_the_serving_row(yes, no):
    snapshot = convert(f"ue,node,rssi_dbm,serving\na,p,-60,{yes}\na,q,-70,{no}\n")
    assert (of_ues(snapshot), list(of_nodes(snapshot))) == ({"a": "p"}, ["p", "q"])


@pytest.mark.parametrize(
    ("one", "other"),
    [("lobby", "LOBBY"), ("lobby", "lobby."), ("007", "7"), ("02:aa:00:00:00:01", "02AA00000001")],
)
@pytest.mark.parametrize("header", ["ue,node", "node,ue"])
def test_ids_that_look_alike_stay_apart_with_a_warning(header, one, other):
    snapshot = convert(f"{header},rssi_dbm\n{one},x,-70\n{other},x,-60\n")
    assert (len(heard(snapshot, "rssi_dbm")), warned(snapshot)) == (2, {"ids_alike": 1})
    assert f"'{one}' and '{other}'" in snapshot["warnings"][0]["message"]


def test_joined_ids_do_not_look_alike():
    assert warned(convert("ue,node,rsrp_dbm\na,1-11,-70\na,11-1,-60\n")) == {}


def test_a_point_between_semicolons_may_separate_thousands():
    text = "ue;node;rate_mbps\na;x;1.200\n"
    assert "give --decimal point or --decimal comma" in refusal(text, kind="bs")
    for given, options, rate_mbps in (
        (text, {"decimal": "comma"}, 1200),
        (text + "b;x;3.5\n", {}, 1.2),
        (text.replace(";", ","), {}, 1.2),
    ):
        assert heard(convert(given, kind="bs", **options), "rate_mbps")["a", "x"] == rate_mbps


def test_a_node_table_with_percentages_and_wifi_generations():
    snapshot = convert(CLEAN, nodes="id;standard;background_load\nx;Wi-Fi 6;12,5 %\ny;WiFi 5;35%\n")
    assert of_nodes(snapshot, "standard") == {"x": "802.11ax", "y": "802.11ac"}
    assert of_nodes(snapshot, "background_load") == {"x": 0.125, "y": 0.35}


def test_a_unit_is_no_part_of_a_matrix_node_id():
    snapshot = convert("ue,serving,A1 (dBm),A2 [DBM]\na,A1,-70,-50\n", node_columns="A*", kind="ap")
    assert heard(snapshot, "rssi_dbm") == {("a", "A1"): -70, ("a", "A2"): -50}


def test_the_time_zone_applies_to_the_time_that_ages_count_from():
    text = "ue,node,rssi_dbm,time\na,x,-60,2026-03-02 09:00:00\n"
    snapshot = convert(text, timezone="Asia/Tokyo", measured_at="2026-03-02T09:00:10")
    assert heard(snapshot, "age_s") == {("a", "x"): 10}
    assert snapshot["measured_at"] == "2026-03-02T09:00:10+09:00"


def test_a_time_zone_is_not_ignored_for_a_snapshot():
    snapshot = {"measured_at": "2026-03-02T09:00:00", "nodes": [], "ues": []}
    assert refusal(snapshot, timezone="Asia/Tokyo").startswith("--timezone: does not apply")


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_dumps_copied_from_a_terminal(newline):
    hearing, network = ((EXAMPLES / f"dawn-{name}.json").read_text() for name in ("hearing-map", "network"))
    prompt = "root@OpenWrt:~# "
    pasted = f"{prompt}ubus call dawn get_hearing_map\n{hearing}{prompt}ubus call dawn get_network\n{network}"
    assert convert((pasted + prompt).replace("\n", newline)) == convert(hearing + network)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"node_column": "A*"},
            "options.node_column: unknown field 'node_column'; did you mean node_columns?",
        ),
        ({"policy": {"beta": True}}, "options.policy.beta: must be a valid number, not true"),
        ({"timezone": "CEST"}, "options.timezone: must be a time zone such as Europe/Madrid, not 'CEST'"),
    ],
)
def test_mistyped_options_are_refused_as_a_snapshot_would_be(options, message):
    assert refusal(CLEAN, **options) == message
