import json
import threading
from math import log

import pytest

from asra.planning import evaluate
from asra.simulation.city import generate_city
from asra.snapshot import write_snapshot
from tests.snapshots import ap, carried_out, network, plan, read, ue


def evaluated(*ues, **header):
    return evaluate(read(network([ap("home", max_ues=1), ap("away")], list(ues), **header)))


MISPLACED = ue("u", {"home": 10, "away": 12}, serving="home")


def test_a_better_scheme_is_worth_planning():
    found = evaluated(MISPLACED)
    assert (found.replan, found.reason, found.handovers) == (True, "better_scheme", 1)
    assert (found.utility, found.upper_bound) == pytest.approx((log(10), log(12)), abs=1e-6)
    assert (found.gap, found.gain) == pytest.approx((0.2, 0.2), abs=1e-5)
    assert found.kpis.throughput_mbps == 10
    assert "20.00%" in found.message


@pytest.mark.parametrize(
    ("header", "gap"), [({"solver": {"gap": 0.25}}, 0.25), ({"policy": {"handover_margin": 0.3}}, 1e-6)]
)
def test_a_gain_below_the_gap_or_the_margin_is_not(header, gap):
    found = evaluated(MISPLACED, **header)
    assert (found.replan, found.reason, found.handovers, found.gain) == (False, "near_best", 0, 0)
    assert found.gap <= gap


@pytest.mark.parametrize("ues", [[MISPLACED, {**MISPLACED, "id": "v"}], [{**MISPLACED, "forbid": ["home"]}]])
def test_an_infeasible_association_has_no_utility(ues):
    found = evaluated(*ues)
    assert (found.replan, found.reason, found.utility, found.gap) == (True, "infeasible", None, None)


def test_a_bound_for_more_ues_is_not_given_as_one_for_these():
    found = evaluated(MISPLACED, ue("new", {"away": 0.1}))
    assert (found.replan, found.reason, found.upper_bound, found.gap) == (
        True,
        "more_can_be_served",
        None,
        None,
    )


def test_a_ue_out_of_coverage_is_no_reason_to_plan():
    assert not evaluated(ue("u", {"home": 10}, serving="home"), ue("far", {})).replan


def test_a_baseline_is_evaluated_with_a_bound_and_a_warning():
    found = evaluated(MISPLACED, solver={"algorithm": "prmax"})
    assert found.upper_bound >= log(12) - 1e-9
    assert [warning.code for warning in found.warnings] == ["setting_unused"]


def test_a_search_that_was_cut_short_claims_nothing():
    city = json.loads(write_snapshot(generate_city(400, beta=1))) | {
        "solver": {"gap": 0, "time_limit_s": 300}
    }
    cancel = threading.Event()
    cancel.set()
    found = evaluate(read(carried_out(city, plan(city))), cancel=cancel)
    assert (found.replan, found.reason) == (False, "none_found")
