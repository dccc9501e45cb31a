"""The model, the plans and their bounds against every state and every scheme of small networks."""

import pytest

from asra.planning.problem import build_problem
from asra.planning.radio_review import unsettled_warnings
from tests.planning.air.reference import Reference, nearly_full_network, random_network
from tests.snapshots import by_ue, carried_out, plan, read


def present_of(document):
    return tuple(one.get("serving") for one in document["ues"])


@pytest.mark.parametrize("seed", range(25))
def test_rates_and_airtime_are_those_of_the_listed_states(seed):
    document = random_network(seed, aps=7, ues=9, channels=(36, 36, 36, 40))
    rates, airtime = Reference(document).carry_out(present_of(document))
    instance = build_problem(read(document))
    assert instance.present.rate_mbps == pytest.approx(
        [rates[one["id"]] for one in document["ues"]], rel=1e-6
    )
    meets = instance.air.sharing.meets[instance.air.sharing.radios.of_node]
    expected = [
        airtime[node["radio_id"]] if on else 1 for node, on in zip(document["nodes"], meets, strict=True)
    ]
    assert instance.present.airtime == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("seed", [109, 267, 306, 750, 1464, 1624, 7995])
def test_radios_that_would_overshoot_together_settle(seed):
    document = nearly_full_network(seed)
    rates, _ = Reference(document, stride=0.3).carry_out(present_of(document))
    expected = [rates[one["id"]] for one in document["ues"]]
    assert build_problem(read(document)).present.rate_mbps == pytest.approx(expected, rel=1e-6)


def test_airtime_that_is_still_changing_when_the_rounds_run_out_is_warned_of():
    instance = build_problem(read(nearly_full_network(267)))
    link = instance.problem.present_link
    assert not unsettled_warnings(instance, link)
    instance.air.air.blocks["rounds"] = 1_000_000
    (warning,) = unsettled_warnings(instance, link)
    assert (warning.code, warning.count) == ("airtime_unsettled", 3)
    assert "'ap0'" in warning.message


def check_plan(document, *, leave_out):
    """Returns the scheme, its score, and the best score of all."""
    reference, scheme = Reference(document), plan(document)
    score = reference.score(tuple(map(by_ue(scheme).get, (one["id"] for one in document["ues"]))))
    assert scheme["utility"] == pytest.approx(score[2], abs=1e-6)
    scores = reference.all_scores(leave_out=leave_out)
    best = max(scores)
    assert max(other[2] for other in scores if other[:2] == score[:2]) <= scheme["upper_bound"] + 1e-6
    assert best[1] <= scheme["served_weight_bound"]
    if scheme["status"] != "heuristic":
        assert (scheme["status"], score) == ("optimal", pytest.approx(best, abs=1e-5))
    if present := reference.score(present_of(document)):
        assert (*score[:2], score[2] + 1e-6) >= present
    assert by_ue(plan(carried_out(document, scheme))) == by_ue(scheme)
    return scheme, score, best


@pytest.mark.parametrize("seed", range(8))
def test_plans_with_every_control(seed):
    _, score, best = check_plan(random_network(seed, aps=3, ues=4, controls=True), leave_out=True)
    assert score[:2] == best[:2]


@pytest.mark.parametrize("seed", range(6))
def test_the_ssids_of_a_radio_keep_the_proof(seed):
    document = random_network(seed, aps=4, ues=4, ssids=0.6)
    for node in document["nodes"]:
        node["channel"] = 36 + 4 * int(node["radio_id"][1:])
    scheme, _, _ = check_plan(document, leave_out=False)
    assert (scheme["status"], scheme["conditional_gap"]) == ("optimal", None)
