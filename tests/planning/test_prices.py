import copy
import itertools
import json
import random
from collections import Counter

import numpy as np
import pytest

from asra import planning
from asra.planning import read_scheme, verify
from asra.planning.problem import build_problem
from asra.simulation.city import generate_city
from asra.simulation.metro import Metro, generate_metro
from tests.planning.checker_audit import Associations, audit
from tests.planning.large_nodes import false_claims
from tests.snapshots import ap, bs, network, plan, read, ue, warned
from tests.solver.enumeration import Enumeration
from tests.solver.networks import solvable_networks

# One handover is allowed, and `x` seats one of the two UEs that hear nothing else.
DOCUMENT = network(
    [bs(), ap("x", max_ues=1), ap("y")],
    [
        ue("a", {"bs": 5, "y": 50}, serving="bs"),
        ue("b", {"bs": 8, "y": 40}, serving="bs", weight=2),
        ue("c", {"bs": 10, "y": 1}, serving="bs", pinned=True),
        ue("d", {"x": 10}),
        ue("e", {"x": 20}),
        ue("f", {}),
    ],
    policy={"max_handovers": 1},
    solver={"gap": 0, "certificate": True},
)


@pytest.fixture(scope="module")
def scheme():
    return plan(DOCUMENT)


def test_the_checker_proves_no_false_bound_and_is_mostly_exact():
    verdicts = Counter(map(audit, range(400)))
    assert verdicts["false"] == 0
    assert verdicts["exact"] > 2 * verdicts["above"] > 0


def test_the_audit_enumerates_as_the_slow_enumeration_does():
    for _, net in solvable_networks(30, ues=(1, 5)):
        every, best = Associations(net), Enumeration(net).best()
        assert tuple(every.weights[every.best()]) == pytest.approx(best.weights)
        assert every.utility[every.best()] == pytest.approx(best.utility, abs=1e-7)


def test_every_ue_with_a_usable_link_has_a_price(scheme):
    assert set(scheme["certificate"]["ue_prices"]) == set("abcde")
    assert scheme["certificate"]["upper_bound"] >= scheme["utility"]


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (lambda it: it.update(upper_bound=it["upper_bound"] - 0.01), "certificate.upper_bound"),
        (lambda it: it.update(gap=it["gap"] + 0.01), "certificate.gap"),
        (lambda it: it["ue_prices"].update(a=50), "certificate.upper_bound"),
        (lambda it: it["ue_prices"].update(a=-1e308, b=1e308), "certificate.upper_bound"),
        (lambda it: it["ue_prices"].pop("b"), "certificate.ue_prices: UE 'b' has no price"),
        (lambda it: it["ue_prices"].update(z=1), "certificate.ue_prices: UE 'z' is not in"),
        (lambda it: it.update(handover_price=-1), "certificate.handover_price"),
        (lambda it: it.update(handover_price=100), "certificate.upper_bound"),
        (lambda it: it.clear(), "certificate: is missing"),
    ],
)
def test_a_forged_certificate_is_a_fault(scheme, forge, fault):
    forged = copy.deepcopy(scheme)
    forge(forged["certificate"])
    forged["certificate"] = forged["certificate"] or None
    assert verify(read(DOCUMENT), read_scheme(json.dumps(forged).encode()))[0].startswith(fault)


def test_there_is_no_certificate_unless_asked_for_and_none_for_a_baseline():
    assert plan({**DOCUMENT, "solver": {}})["certificate"] is None
    baseline = plan({**DOCUMENT, "policy": {}, "solver": {"algorithm": "prmax", "certificate": True}})
    assert (baseline["certificate"], warned(baseline)["setting_unused"]) == (None, 1)


def test_a_network_with_nobody_to_serve_has_an_empty_certificate():
    certificate = plan(network([bs()], [ue("a", {})], solver={"certificate": True}))["certificate"]
    assert certificate == {
        "upper_bound": pytest.approx(0, abs=1e-9),
        "gap": 0,
        "handover_price": 0,
        "ue_prices": {},
    }


@pytest.mark.parametrize(
    "snapshot",
    [generate_city(400, beta=1), generate_metro(600, Metro(tiers=True, voice_share=0.1))],
    ids=["city", "metro"],
)
def test_the_prices_alone_prove_a_thousandth(snapshot):
    settings = {"solver": {"certificate": True, "gap": 5e-4, "time_limit_s": 60}}
    assert planning.plan(snapshot.with_settings(settings)).header.certificate.gap < 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_holds_where_ssids_share_a_radio_and_radios_the_air(seed):
    draw = random.Random(seed)
    nodes = [
        ap("staff", radio_id="r", channel=36, max_ues=2, neighbours=[{"node": "next", "rssi_dbm": -60}]),
        ap("guest", radio_id="r", channel=36, max_share=draw.choice([0.3, 1]), beta=draw.choice([0, 2])),
        ap("next", channel=draw.choice([36, 44]), neighbours=[]),
    ]
    ues = [
        ue(name, {node["id"]: {"rssi_dbm": draw.randint(-80, -50)} for node in nodes}, serving="guest")
        for name in "abcd"
    ]
    document = network(
        nodes, ues, policy={"max_handovers": draw.choice([None, 1])}, solver={"certificate": True}
    )
    instance = build_problem(read(document))
    own_links = [np.flatnonzero(instance.problem.link_ue == row) for row in range(len(ues))]
    outcomes = (instance.allocate(np.array(link, np.int32)) for link in itertools.product(*own_links))
    assert plan(document)["certificate"]["upper_bound"] >= max(
        one.utility for one in outcomes if one.feasible
    )


def test_no_bound_is_false_on_large_nodes():
    assert [false_claims(seed, time_limit_s=0.1) for seed in range(12)] == [[]] * 12
