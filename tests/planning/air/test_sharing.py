"""Who meets whom, and what that does to a scheme."""

import itertools
import json
import math
import threading

import numpy as np
import pytest

from asra import planning
from asra.errors import InputError
from asra.planning.air import blocks
from asra.planning.problem import build_problem
from tests.planning.air.reference import Reference, random_network
from tests.snapshots import ap, bs, by_ue, carried_out, network, plan, read, ue, warned

HALF = 31 / 61


def hears(*nodes, dbm=-60):
    return [{"node": node, "rssi_dbm": dbm} for node in nodes]


def at(**dbm):
    return {node: {"rssi_dbm": level} for node, level in dbm.items()}


def pair(one, other, dbm=-60, **header):
    nodes = [ap("a", neighbours=hears("b", dbm=dbm), **one), ap("b", neighbours=[], **other)]
    return network(nodes, [ue(node, {node: 10}, serving=node) for node in "ab"], **header)


def airtimes(scheme):
    return [row["airtime"] for row in scheme["nodes"]]


def wide(channel, mhz):
    return {"channel": channel, "bandwidth_mhz": mhz, "standard": "802.11ax"}


@pytest.mark.parametrize(
    ("one", "other", "contend"),
    [
        ({"channel": 1}, {"channel": 4}, True),
        ({"channel": 1}, {"channel": 5}, False),
        (wide(1, 40), {"channel": 6}, True),
        (wide(6, 40) | {"op_class": 84}, {"channel": 11}, False),
        ({"channel": 36}, {"channel": 40}, False),
        (wide(40, 40), {"channel": 36}, True),
        (wide(40, 40), {"channel": 44}, False),
        (wide(48, 80), {"channel": 36}, True),
        (wide(48, 80), {"channel": 52}, False),
        (wide(149, 80), {"channel": 161}, True),
        (wide(36, 160), {"channel": 64}, True),
        ({"channel": 1}, {"channel": 1, "op_class": 131}, False),
        ({"channel": 149}, {"channel": 149, "frequency_mhz": 6695}, False),
        (wide(1, 80) | {"op_class": 133}, {"frequency_mhz": 6015}, True),
        ({"channel": 1}, {}, False),
    ],
)
def test_radios_contend_if_their_bands_overlap(one, other, contend):
    assert airtimes(plan(pair(one, other))) == pytest.approx([HALF if contend else 1] * 2)


@pytest.mark.parametrize(("dbm", "airtime"), [(-82, HALF), (-82.5, 1)])
def test_it_is_enough_that_one_hears_the_other(dbm, airtime):
    scheme = plan(pair({"channel": 1, "background_load": 0.2}, {"channel": 1}, dbm))
    assert by_ue(scheme, "share") == pytest.approx({"a": 0.8 * airtime, "b": airtime})


def chain(*more_ues, **middle):
    nodes = [ap(name, channel=1, neighbours=hears("a", "c") if name == "b" else []) for name in "abc"]
    ues = [ue(node, {node: 10}, serving=node) for node in "ac"]
    return network(
        [*nodes, bs()], [*ues, ue("b", **{"hears": {"b": 10}, "serving": "b"} | middle), *more_ues]
    )


def test_the_middle_of_a_chain_starves_and_no_optimum_is_claimed():
    scheme = plan(chain())
    assert airtimes(scheme) == pytest.approx([961 / 991, 31 / 991, 961 / 991, 1])
    assert (scheme["status"], scheme["upper_bound"]) == ("heuristic", pytest.approx(3 * math.log(10)))
    assert scheme["conditional_gap"] < 1e-6 < 1 < scheme["gap"]


def test_a_radio_is_emptied_to_free_its_contenders():
    document = chain(ue("b2", {"b": 10, "bs": 0.6}, serving="b"), hears={"b": 10, "bs": 0.6}, demand_mbps=50)
    document["ues"] += [ue(f"{node}{k}", {node: 10}) for node in "ac" for k in range(3, 18)]
    scheme = plan(document)
    assert (by_ue(scheme)["b"], by_ue(scheme)["b2"], airtimes(scheme)[1]) == ("bs", "bs", 0)


def test_a_guarantee_that_the_air_cannot_meet_is_not_promised():
    scheme = plan(chain(min_rate_mbps=6, weight=0.5))
    assert scheme["unserved"] == [{"ue": "b", "reason": "capacity", "from": "b"}]
    assert (scheme["served_weight"], scheme["served_weight_bound"], scheme["status"]) == (2, 2.5, "heuristic")


def test_pins_that_the_air_cannot_hold_are_refused():
    document = chain(min_rate_mbps=6, pinned=True)
    assert by_ue(plan(document)).keys() == {"b"}
    document["ues"][0]["pinned"] = True
    with pytest.raises(InputError, match="node 'b' cannot serve the UEs pinned to it"):
        planning.require_plannable(read(document))


def test_a_pin_that_holds_only_while_another_radio_sends_is_kept():
    document = chain(pinned=True)
    document["ues"][0] |= {"pinned": True, "min_rate_mbps": 7}
    document["ues"][1]["measurements"].append({"node": "cell", "rate_mbps": 1000})
    document["nodes"].append(bs("cell"))
    assert by_ue(plan(document), "node") == {"a": "a", "b": "b", "c": "c"}


def hidden_pair(*ues, **b):
    return network(
        [ap("a", channel=1, neighbours=[]), ap("b", channel=1, neighbours=[], **b), bs()], list(ues)
    )


@pytest.mark.parametrize(
    ("reading", "other", "rate_mbps"),
    [
        ({}, {}, 0.65 * (65 + 30 * 26) / 31),
        ({}, {"demand_mbps": 1}, 0.65 * (65 - 39 * 0.1 * 30 / 31)),
        ({"rate_mbps": 40}, {}, 40),
    ],
)
def test_a_hidden_radio_lowers_a_computed_rate_while_it_sends(reading, other, rate_mbps):
    heard = {"a": {"rssi_dbm": -62, **reading}, "b": {"rssi_dbm": -84}}
    scheme = plan(hidden_pair(ue("u", heard, serving="a"), ue("v", {"b": 10}, serving="b", **other)))
    assert by_ue(scheme, "rate_mbps")["u"] == pytest.approx(rate_mbps)


def test_a_radio_that_is_off_neither_serves_nor_interferes():
    ues = [ue("u", at(a=-62, b=-50), serving="a"), ue("v", {"b": 10, "bs": 1}, serving="b", hold=True)]
    scheme = plan(hidden_pair(*ues, enabled=False))
    assert by_ue(scheme, "rate_mbps") == pytest.approx({"u": 42.25, "v": 1})
    assert [(move["reason"], move["rate_before_mbps"]) for move in scheme["handovers"]] == [("forced", 0)]


def test_an_idle_ue_is_not_moved_under_a_hidden_radio():
    """At the first MCS the model would carry it there, and that would free half of its cell."""
    idle = ue("idle", at(a=-60, b=-61) | {"bs": 2}, serving="bs", demand_mbps=1, forbid=["b"])
    ues = [idle, ue("v", {"b": 10}, serving="b"), ue("w", {"bs": 10}, serving="bs")]
    document = hidden_pair(*ues)
    assert by_ue(plan(document | {"radio": {"shared_channels": False}}))["idle"] == "a"
    assert by_ue(plan(document))["idle"] == "bs"


def test_idle_ues_are_not_starved_until_their_demand_only_just_fits():
    document = chain(hears={"b": 40}, demand_mbps=1)
    document["ues"][1] = ue("c", {"c": 10, "bs": 6}, serving="bs")
    assert by_ue(plan(document))["c"] == "bs"
    document["ues"][2]["demand_mbps"] = 0.1
    assert by_ue(plan(document))["c"] == "c"


def test_without_neighbours_radios_that_a_ue_hears_are_taken_to_contend():
    nodes = [ap("a", channel=1), ap("b", channel=1), ap("far", channel=1), ap("alone", channel=36)]
    ues = [ue("u", at(a=-50, b=-75), serving="a"), ue("v", at(b=-50), serving="b"), ue("w", at(far=-50))]
    scheme = plan(network(nodes, ues))
    assert airtimes(scheme) == pytest.approx([HALF, HALF, 1, 1])
    assert warned(scheme) == {"neighbours_unknown": 3}


def test_without_neighbours_nobody_is_moved_to_a_link_that_a_wrong_guess_would_ruin():
    ues = [ue(f"u{k}", at(a=-50, b=-62), serving="a") for k in range(3)] + [ue("v", at(b=-50), serving="b")]
    nodes = [ap("a", channel=1), ap("b", channel=1)]
    assert plan(network(nodes, ues))["handovers"] == []
    nodes[0]["neighbours"] = hears("b")
    assert len(plan(network(nodes, ues))["handovers"]) == 1


def without_timings(scheme):
    return scheme | {"solver": None}


def test_a_snapshot_that_shares_nothing_gets_the_scheme_of_the_papers_model():
    document = pair({"channel": 1, "radio_id": "x"}, {"channel": 6, "radio_id": "y"})
    off = plan(document | {"radio": {"shared_channels": False}})
    assert without_timings(plan(document)) == without_timings(off)


@pytest.mark.parametrize("algorithm", ["asrao", "a-asrao", "prmax", "apmax"])
def test_the_papers_algorithms_keep_the_papers_model(algorithm):
    scheme = plan(pair({"channel": 1}, {"channel": 1}, solver={"algorithm": algorithm}))
    assert by_ue(scheme, "rate_mbps") == {"a": 10, "b": 10}
    assert (warned(scheme), scheme["basis"]["shared_channels"]) == ({"sharing_ignored": 1}, False)


def test_each_ssid_keeps_its_own_seats():
    nodes = [ap("guest", radio_id="r", max_ues=1), ap("staff", radio_id="r"), bs()]
    ues = [ue("g1", {"guest": 40, "bs": 4}), ue("g2", {"guest": 60, "bs": 1}), ue("s", {"staff": 40})]
    scheme = plan(network(nodes, ues))
    assert by_ue(scheme, "rate_mbps") == pytest.approx({"g1": 4, "g2": 30, "s": 20})
    assert scheme["status"] == "optimal"


def test_a_ue_changes_ssid_only_for_a_gain():
    nodes = [ap(f"{radio}{k}", radio_id=radio) for radio in "ab" for k in (1, 2)]
    ues = [
        ue("idle", {"a1": 10, "a2": 20}, serving="a1", demand_mbps=1),
        ue("busy", {"b1": 10, "b2": 20}, serving="b1"),
    ]
    scheme = plan(network(nodes, ues))
    assert (by_ue(scheme), scheme["status"]) == ({"idle": "a1", "busy": "b2"}, "optimal")


def test_a_move_waits_for_the_shares_that_another_ssid_frees():
    nodes = [ap("one", radio_id="r"), ap("two", radio_id="r"), bs("x"), bs("y")]
    ues = [
        ue("leaves", {"one": 10, "y": 10}, serving="one", min_rate_mbps=6, forbid=["one"]),
        ue("arrives", {"x": 10, "two": 10}, serving="x", min_rate_mbps=6, forbid=["x"]),
    ]
    assert [(move["ue"], move["step"]) for move in plan(network(nodes, ues))["handovers"]] == [
        ("leaves", 1),
        ("arrives", 2),
    ]


def test_an_overfull_ssid_does_not_hold_up_a_move_to_another():
    nodes = [ap("one", radio_id="r", max_ues=1), ap("two", radio_id="r"), bs("x", max_ues=1), bs("y")]
    ues = [
        ue("stays", {"one": 10}, serving="one"),
        ue("waits", {"one": 10, "x": 10}, serving="one"),
        ue("frees", {"x": 10, "y": 10}, serving="x"),
        ue("arrives", {"y": 10, "two": 10}, serving="y", forbid=["y"]),
    ]
    steps = {move["ue"]: move["step"] for move in plan(network(nodes, ues))["handovers"]}
    assert steps == {"frees": 1, "arrives": 1, "waits": 2}


def test_evaluations_and_explanations_use_the_same_model():
    document = random_network(3, aps=5, ues=8, channels=(36,))
    snapshot, reference = read(document), Reference(document)
    scheme, evaluation = planning.plan(snapshot), planning.evaluate(snapshot)
    assert evaluation.utility == pytest.approx(
        reference.score([one["serving"] for one in document["ues"]])[2]
    )
    assert (evaluation.replan, evaluation.handovers) == (True, len(scheme.handovers))
    assert not planning.evaluate(
        read(carried_out(document, json.loads(planning.write_scheme(scheme))))
    ).replan
    nodes = scheme.assignments.texts("node")
    for option in planning.explain(snapshot, scheme, "u0").alternatives:
        moved = [option.node, *nodes[1:]]
        assert option.utility_change == pytest.approx(
            reference.score(moved)[2] - scheme.header.utility, abs=1e-6
        )
        assert option.rate_mbps == pytest.approx(reference.carry_out(moved)[0]["u0"])


@pytest.mark.parametrize(
    ("forged", "fault"),
    [
        ({"status": "optimal"}, "status"),
        ({"conditional_gap": None}, "conditional_gap"),
        ({"utility": 6.9}, "utility"),
    ],
)
def test_verify_finds_claims_that_shared_air_does_not_bear_out(forged, fault):
    scheme = planning.read_scheme(json.dumps(plan(chain()) | forged).encode())
    assert planning.verify(read(chain()), scheme)[0].startswith(fault)


def test_the_handover_limit_and_a_certificate_hold():
    document = random_network(3, aps=5, ues=12, channels=(36, 40))
    assert len(plan(document)["handovers"]) > 2
    scheme = plan(document | {"policy": {"max_handovers": 2}, "solver": {"certificate": True}})
    assert len(scheme["handovers"]) == 2
    assert scheme["certificate"]["upper_bound"] > scheme["utility"]


def test_a_plan_that_is_stopped_at_once_is_feasible_and_says_so():
    document, cancel = random_network(3, aps=5, ues=12), threading.Event()
    cancel.set()
    assert plan(document, cancel=cancel)["status"] == "cancelled"
    assert "search_cut_short" in warned(plan(document | {"solver": {"time_limit_s": 1e-6}}))


def busy_radios(pairs, count):
    nodes = [
        ap(f"a{k}", channel=1, neighbours=hears(*(f"a{b}" for a, b in pairs if a == k))) for k in range(count)
    ]
    return read(network(nodes, [ue(n["id"], {n["id"]: 10}, serving=n["id"]) for n in nodes]))


def present_airtime(pairs, count):
    return build_problem(busy_radios(pairs, count)).present.airtime


def test_a_row_of_thousands_of_states_is_exact():
    # The weight of the states of a row of n radios, from n = -1: its last is either silent, or sends.
    weight = [1, 1]
    for _ in range(17):
        weight.append(weight[-1] + 30 * weight[-2])
    expected = [31 * weight[k] * weight[16 - k] / weight[-1] for k in range(17)]
    assert present_airtime(list(itertools.pairwise(range(17))), 17) == pytest.approx(expected)


def test_only_the_radios_of_a_group_that_is_cut_are_warned_of():
    rows = [*itertools.pairwise(range(15)), *itertools.pairwise(range(15, 45))]
    (warning,) = planning.check(busy_radios(rows, 45))
    assert (warning.code, warning.count) == ("airtime_approximate", 30)
    assert "'a15'" in warning.message


def test_a_clique_that_is_cut_into_blocks_shares_out_the_whole_air(monkeypatch):
    monkeypatch.setattr(blocks, "MOST_STATES", 8)
    monkeypatch.setattr(blocks, "MOST_EXACT_STATES", 8)
    assert present_airtime(list(itertools.combinations(range(21), 2)), 21) == pytest.approx(1 / 21, rel=0.02)


def test_no_clique_of_a_large_component_is_promised_more_than_the_air():
    place = np.array(list(itertools.product(range(9), repeat=2)))
    pairs = [
        (a, b) for a, b in itertools.combinations(range(81), 2) if np.abs(place[a] - place[b]).max() == 1
    ]
    airtime = present_airtime(pairs, 81).reshape(9, 9)
    squares = airtime[1:, 1:] + airtime[:-1, 1:] + airtime[1:, :-1] + airtime[:-1, :-1]
    assert 0.5 < squares.mean() <= squares.max() <= 31 / 30
