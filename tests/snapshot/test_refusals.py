import copy
import json
import pickle
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asra.errors import InputError, MalformedError, TooLargeError
from asra.planning import check
from asra.snapshot import limits, read_snapshot
from tests.snapshots import ap, bs, network, read, ue

SOUND = network(
    [bs(), ap()],
    [ue("a", {"bs": {"rsrp_dbm": -90}, "ap": {"rssi_dbm": -60}}, serving="bs"), ue("b", {"bs": 5})],
    radio={},
    policy={},
)
REMOVED = object()
NAN, INFINITY = float("nan"), float("inf")


def with_value(place, value):
    document = parent = copy.deepcopy(SOUND)
    *parents, last = (int(part) if part.isdigit() else part for part in re.findall(r"\w+", place))
    for part in parents:
        parent = parent[part]
    if value is REMOVED:
        del parent[last]
    else:
        parent[last] = value
    return document


def refusal(document):
    with pytest.raises(InputError) as caught:
        check(read_snapshot(document) if isinstance(document, bytes) else read(document))
    return caught.value


FAULTS = [
    ("nodes", REMOVED, "is required"),
    ("ues", {}, "must be a list"),
    ("polcy", {}, "did you mean policy?"),
    ("network", "", "at least 1 character"),
    ("network", "a\nb", "control characters"),
    ("measured_at", "yesterday", "must be a time such as"),
    ("measured_at", 1772442900, "must be a time such as"),
    ("policy", [], "must be an object"),
    ("policy.beta", NAN, "finite"),
    ("policy.beta", "1", "number"),
    ("policy.betta", 1, "did you mean beta?"),
    ("policy.max_handovers", 1.5, "integer"),
    ("policy.handover_margin", -0.1, "greater than or equal to 0"),
    ("radio.rate_model", "magic", "shannon"),
    ("solver.time_limit_s", 0, "greater than 0"),
    ("solver.gap", INFINITY, "finite"),
    ("solver.algorithm", "greedy", "a-asrao"),
    ("nodes[0].id", REMOVED, "is required"),
    ("nodes[1].id", "bs", "duplicate id (node 'bs')"),
    ("nodes[0].kind", "cell", "one of bs, ap"),
    ("nodes[0].bandwith_mhz", 10, "did you mean bandwidth_mhz?"),
    ("nodes[0].standard", "802.11n", "lte or nr"),
    ("nodes[1].standard", "lte", "802.11"),
    ("nodes[1].standard", "ac", "802.11ac"),
    ("nodes[1].bandwidth_mhz", 80, "20 or 40 for 802.11n"),
    ("nodes[0].ssid", "x", "only to an access point"),
    ("nodes[1].pci", 1, "only to a base station"),
    ("nodes[0].pci", 504, "at most 503 for LTE"),
    ("nodes[0].plmn", "314628", "314-628"),
    ("nodes[1].bssid", "02:00", "a MAC address"),
    ("nodes[1].max_ues", 2.5, "a whole number"),
    ("nodes[1].max_share", 0, "above 0"),
    ("nodes[0].background_load", 40, "from 0 to 1, not 40"),
    ("ues[1].id", "a", "duplicate id (UE 'a')"),
    ("ues[1].id", 7, "must be a text"),
    ("ues[1].id", "", "1 to 256 characters"),
    ("ues[0].serving", "gone", "unknown node 'gone' (UE 'a')"),
    ("ues[0].serving", " BS ", "did you mean 'bs'?"),
    ("policy.beta", None, "not null"),
    ("ues[0].forbid", ["gone"], "unknown node 'gone'"),
    ("ues[0].prefer", ["gone"], "unknown node 'gone'"),
    ("ues[0].avoid", "bs", "must be a list"),
    ("ues[0].weight", 0, "not 0 (UE 'a')"),
    ("ues[0].weight", True, "must be a number"),
    ("ues[0].demand_mbps", INFINITY, "finite"),
    ("ues[0].pinned", 1, "true or false"),
    ("ues[1].pinned", True, "needs a serving node (UE 'b')"),
    ("ues[1].hold", True, "needs a serving node"),
    ("ues[0].last_handover_at", "9:15", "a time such as"),
    ("ues[0].a1_id", "12", "16 hex"),
    ("ues[0].measurements[1].node", "gone", "unknown node 'gone' (UE 'a')"),
    ("ues[0].measurements[1].rssi_dbm", NAN, "finite number (UE 'a')"),
    ("ues[0].measurements[1].rssi_dbm", 60, "looks like an RCPI"),
    ("ues[0].measurements[1].rsrp_dbm", -60, "only to a base station"),
    ("ues[0].measurements[1].sinr_db", 10, "only to a base station"),
    ("ues[0].measurements[0].rsrp_dbm", 45, "looks like an RSRP index"),
    ("ues[0].measurements[0].rsrp_index", -95, "looks like dBm"),
    ("ues[0].measurements[0].rsrp_index", 98, "-17 to 97 for LTE"),
    ("ues[0].measurements[0].rsrq_db", -10, "unknown field 'rsrq_db'"),
    ("ues[1].measurements[0].rate_mbps", -1, "not -1 (UE 'b', node 'bs')"),
    ("ues[1].measurements[0]", {"node": "bs", "age_s": 1}, "needs at least one of"),
]


@pytest.mark.parametrize(("place", "value", "words"), FAULTS)
def test_a_fault_is_named_by_its_place(place, value, words):
    error = refusal(with_value(place, value))
    assert error.place == place
    assert words in error.message


def test_weights_too_far_apart_to_be_summed():
    assert check(read(network([], [ue("a", {}, weight=1e6), ue("b", {})]))) == []
    assert refusal(network([], [ue("a", {}, weight=1e6), ue("b", {}, weight=0.5)])).place == "ues[1].weight"


def test_two_measurements_of_one_node():
    error = refusal(network([bs()], [{"id": "a", "measurements": [{"node": "bs", "rate_mbps": 1}] * 2}]))
    assert error.place == "ues[0].measurements[1].node"


def test_mac_addresses_are_one_id_in_either_case():
    assert "duplicate" in refusal(network([ap("02:00:00:00:0a:00"), ap("02:00:00:00:0A:00")], [])).message
    assert len(read(network([ap("hall"), ap("Hall")], [])).nodes) == 2


@pytest.mark.parametrize(
    ("node", "fields", "cause"),
    [
        (bs(max_ues=1), {}, "max_ues is 1, and 2 are pinned"),
        (bs(), {"min_rate_mbps": 6}, "least share"),
        (bs(background_load=1), {}, "least share"),
        (bs(), {"forbid": ["bs"]}, "forbid"),
    ],
)
def test_pins_that_cannot_hold_name_the_node(node, fields, cause):
    error = refusal(network([node], [ue(id, {"bs": 10}, serving="bs", pinned=True, **fields) for id in "ab"]))
    assert error.place == "ues[0].pinned"
    assert "node 'bs'" in error.message
    assert cause in error.message


@pytest.mark.parametrize("algorithm", ["prmax", "apmax"])
def test_baselines_refuse_a_handover_limit(algorithm):
    document = {**SOUND, "policy": {"max_handovers": 3}, "solver": {"algorithm": algorithm}}
    assert refusal(document).place == "policy.max_handovers"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"", "empty"),
        (b'{"nodes": [', "ends too soon"),
        (b'{"nodes": [],\n "ues": [],}', "line 2, column 12"),
        (b'{"network": "caf\xe9", "nodes": [], "ues": []}', "not valid UTF-8"),
        (b'{"policy":' + b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_json(body, words):
    error = refusal(body)
    assert isinstance(error, MalformedError)
    assert words in str(error)


@pytest.mark.parametrize(
    "body",
    [
        b'{"nodes": [], "ues": [{"id": "a", "weight": 1, "weight": 2}]}',
        b'{"nodes": [], "ues": [{"id": "a"}], "ues": []}',
        b'{"nodes": [], "ues": [], "policy": {"beta": 1, "beta": 2}}',
        b'{"nodes": [], "ues": [{"id": "a\\u003a", "hold": false, "hold": false}]}',
    ],
)
def test_a_repeated_key_is_not_silently_dropped(body):
    assert "given twice" in refusal(body).message


def test_too_many_ues(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UES", 1)
    assert isinstance(refusal(SOUND), TooLargeError)


def test_an_error_survives_pickling():
    error = pickle.loads(pickle.dumps(MalformedError("is wrong", "ues[0]")))
    assert (type(error), str(error)) == (MalformedError, "ues[0]: is wrong")


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=300)
@given(st.sampled_from([place for place, _, _ in FAULTS]), VALUES)
def test_any_value_anywhere_is_taken_or_refused_in_one_line(place, value):
    try:
        check(read(with_value(place, value)))
    except InputError as error:
        message = str(error)
    else:
        return
    assert message.isprintable()
    assert json.dumps(message, ensure_ascii=False).encode()
