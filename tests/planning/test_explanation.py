import json
from math import log

import pytest

from asra.errors import UnknownUeError
from asra.planning import explain, plan
from asra.planning.problem import build_problem
from asra.planning.recover import assigned_links
from tests.snapshots import CASES, ap, bs, network, read, ue
from utmax import allocate


def explained(document, id="u"):
    snapshot = read(document)
    return explain(snapshot, plan(snapshot), id)


def test_a_move_is_explained_by_what_staying_would_cost():
    ues = [ue("u", {"bs": 10, "ap": 8}, serving="bs"), ue("v", {"bs": 10})]
    found = explained(network([bs(), ap()], ues))
    assert (found.serving, found.node, found.rate_mbps) == ("bs", "ap", 8)
    assert [
        (one.node, one.peak_rate_mbps, one.rate_mbps, one.utility_change) for one in found.alternatives
    ] == [
        ("ap", 8, 8, 0),
        ("bs", 10, 5, pytest.approx(log(25 / 80))),
    ]
    assert found.message == (
        "Moves from bs to ap, at 8.00 Mbit/s. The next best, bs, would lower the utility by 1.163."
    )


@pytest.mark.parametrize(
    ("obstacle", "heard", "away", "fields", "policy"),
    [
        ("no_reading", {"rssi_dbm": 0}, {}, {}, {}),
        ("stale", {"rssi_dbm": -50, "age_s": 9}, {}, {}, {"max_age_s": 5}),
        ("too_weak", {"rssi_dbm": -90}, {}, {}, {}),
        ("forbidden", 50, {}, {"forbid": ["away"]}, {}),
        ("other_ssid", 50, {"ssid": "guest"}, {"ssids": ["staff"]}, {}),
        ("share_too_large", 4, {}, {"min_rate_mbps": 5}, {}),
        ("pinned", 50, {}, {"pinned": True}, {}),
        ("held", 50, {}, {"hold": True}, {}),
        ("node_full", 50, {"max_ues": 1}, {}, {}),
        ("no_resources", 50, {"min_share": 0.6}, {}, {}),
        ("handover_limit", 50, {}, {}, {"max_handovers": 0}),
    ],
)
def test_why_a_ue_cannot_move(obstacle, heard, away, fields, policy):
    ues = [
        ue("u", {"home": 10, "away": heard}, serving="home", **fields),
        ue("v", {"away": 9}, serving="away"),
    ]
    found = explained(network([ap("home"), ap("away", **away)], ues, policy=policy))
    assert [(one.node, one.obstacle) for one in found.alternatives] == [("home", None), ("away", obstacle)]
    assert (found.alternatives[1].rate_mbps, found.alternatives[1].utility_change) == (None, None)
    assert found.message == "Stays on home, at 10.00 Mbit/s. No other node can take it."


@pytest.mark.parametrize(
    ("one", "words"),
    [
        (ue("u", {}), "Not served: it has no usable link."),
        (ue("u", {"full": 5}, weight=0.5), "Not served: its nodes have no room"),
        (ue("u", {"a": 5, "b": 5}, serving="a"), "b would be just as good."),
        (ue("u", {"a": 9, "b": 5}, serving="a", forbid=["a"]), "It cannot stay: the UE forbids this node."),
        (ue("u", {"a": 9}), "Joins a"),
    ],
)
def test_the_summary(one, words):
    nodes = [ap("a"), ap("b"), ap("full", max_ues=1)]
    assert words in explained(network(nodes, [one, ue("v", {"full": 5})])).message


@pytest.mark.parametrize("name", ["controls-1-beta-plus", "controls-2-beta-minus", "tight-3-beta-zero"])
def test_each_alternative_agrees_with_scoring_the_whole_network(name):
    snapshot = read(json.loads((CASES / f"{name}.json").read_text()))
    scheme, instance = plan(snapshot), build_problem(snapshot)
    problem, planned = instance.problem, assigned_links(instance, scheme)
    for link, (row, node) in enumerate(zip(problem.link_ue, problem.link_node, strict=True)):
        moved = planned.copy()
        moved[row] = link
        whole = allocate(problem, moved)
        alternatives = explain(snapshot, scheme, snapshot.ue_ids[row]).alternatives
        (found,) = (one for one in alternatives if one.node == snapshot.node_ids[node])
        expected = (
            (whole.rate_mbps[row], whole.utility - scheme.header.utility) if whole.feasible else (None, None)
        )
        assert (found.rate_mbps, found.utility_change) == pytest.approx(expected, abs=1e-6)


def test_an_unknown_ue():
    with pytest.raises(UnknownUeError, match="'nobody'"):
        explained(network([], []), "nobody")
