import json
import threading
from math import log

import pytest

from asra.planning import read_scheme, write_scheme
from asra.schema import Scheme
from tests.snapshots import CASES, ap, bs, network, plan, ue

# The best scheme moves b to the access point: a gets 40, b 8 and c 4.
DOCUMENT = network(
    [bs(), ap()],
    [
        ue("a", {"bs": 40}, serving="bs"),
        ue("b", {"bs": 10, "ap": 16}, serving="bs"),
        ue("c", {"ap": 8}),
        ue("d", {}),
    ],
    network="campus",
)


@pytest.fixture(scope="module")
def scheme():
    return plan(DOCUMENT)


def test_a_scheme_is_what_the_contract_says(scheme):
    assert Scheme.model_validate(scheme).model_dump(mode="json") == scheme
    assert json.loads(write_scheme(read_scheme(json.dumps(scheme).encode()))) == scheme
    assert (scheme["network"], scheme["status"]) == ("campus", "optimal")
    assert (scheme["served_weight"], scheme["served_weight_bound"]) == (3, 3)
    assert scheme["utility"] == pytest.approx(log(40 * 8 * 4))
    assert scheme["unserved"] == [{"ue": "d", "reason": "no_coverage", "from": None}]


def test_node_loads(scheme):
    assert [list(row.values()) for row in scheme["nodes"]] == [
        ["bs", "bs", 2, 1, 1, 1, 25, 40, 1, 1],
        ["ap", "ap", 0, 2, 0, 1, 0, 12, 1, pytest.approx(2)],
    ]


def test_kpis(scheme):
    after = dict(scheme["kpis"]["after"])
    assert after.pop("ues_by_tier") == {"bs": 1, "ap": 2}
    assert after.pop("throughput_by_tier_mbps") == {"bs": 40, "ap": 12}
    assert (after.pop("ues_demand_met"), after.pop("busy")["ues"]) == (0, 3)
    assert after == pytest.approx(
        {"ues_served": 3, "throughput_mbps": 52, "geometric_mean_mbps": 1280 ** (1 / 3)}
        | {"p5_mbps": 4.4, "p10_mbps": 4.8, "p50_mbps": 8, "jain_index": 52**2 / (3 * 1680)}
    )
    assert scheme["kpis"]["before"]["geometric_mean_mbps"] == pytest.approx(10)


def test_busy_ues_are_shown_apart_from_those_whose_demand_is_met():
    ues = [ue("idle", {"bs": 10}, demand_mbps=1), ue("a", {"bs": 20}), ue("b", {"bs": 80}, demand_mbps=50)]
    after = plan(network([bs()], ues))["kpis"]["after"]
    assert after["ues_demand_met"] == 1
    assert after["busy"] == pytest.approx(
        {"ues": 2, "throughput_mbps": 45, "geometric_mean_mbps": 18, "p5_mbps": 10.35, "p50_mbps": 22.5}
    )


@pytest.mark.parametrize("scheduler", ["planned", "round_robin"])
def test_the_price_is_the_slope_of_the_utility_in_the_budget(scheduler):
    ues = [ue("idle", {"bs": 10}, demand_mbps=1), ue("a", {"bs": 20}, weight=2), ue("b", {"bs": 80})]
    less, more = (
        plan(network([bs(scheduler=scheduler, background_load=load)], ues, policy={"beta": 3}))
        for load in (0.2, 0.2 - 1e-6)
    )
    assert less["nodes"][0]["price"] == pytest.approx((more["utility"] - less["utility"]) / 1e-6, rel=1e-4)


def test_an_infeasible_node_counts_with_equal_shares_before():
    ues = [
        ue("a", {"bs": 10}, serving="bs", min_rate_mbps=9),
        ue("b", {"bs": 20}, serving="bs", min_rate_mbps=9),
    ]
    assert plan(network([bs()], ues))["kpis"]["before"]["throughput_mbps"] == pytest.approx(15)


@pytest.mark.parametrize("algorithm", ["auto", "asrao", "a-asrao", "prmax", "apmax"])
@pytest.mark.parametrize(
    ("nodes", "ues"), [([], []), ([bs()], []), ([], [ue("a", {})]), ([ap(max_ues=0)], [ue("a", {"ap": 5})])]
)
def test_a_scheme_that_serves_nobody(nodes, ues, algorithm):
    scheme = plan(network(nodes, ues, solver={"algorithm": algorithm}))
    assert (scheme["utility"], scheme["assignments"], scheme["kpis"]["before"]) == (0, [], None)
    assert (scheme["status"], scheme["gap"]) == (
        ("heuristic", None) if "max" in algorithm else ("optimal", 0)
    )


def test_a_cancelled_plan_is_still_a_sound_scheme():
    cancel, seen = threading.Event(), []
    cancel.set()
    city = json.loads((CASES / "city-200-beta-plus.json").read_text())
    scheme = plan({**city, "solver": {"gap": 0}}, cancel=cancel, on_progress=seen.append)
    assert scheme["status"] == "cancelled"
    assert scheme["assignments"]
    assert len(seen) == len(scheme["solver"]["trace"]) > 0
