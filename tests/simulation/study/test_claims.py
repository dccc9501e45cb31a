"""The verdicts, on invented results whose truth is known."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from asra.simulation.study.claims import judge
from asra.simulation.study.intervals import estimate, resample_mean
from asra.simulation.study.results import Races, Results, Schemes
from asra.simulation.study.scenario import UE_COUNTS
from asra.simulation.study.trials import Run

TOPOLOGIES = 6
AS_CLAIMED = {"ASRAO": 100, "A-ASRAO(1)": 95, "A-ASRAO(3)": 85, "A-ASRAO(9)": 90, "B&B": 170}
REVERSED = {"ASRAO": 100, "A-ASRAO(1)": 105, "A-ASRAO(3)": 110, "A-ASRAO(9)": 120, "B&B": 50}


def races(costs):
    """Topologies differ greatly, but alike for every method: only a paired interval can tell those apart."""
    return Races(
        [
            [
                {name: Run(1.0, True, cost * hard, cost * hard) for name, cost in costs.items()}
                for _ in UE_COUNTS
            ]
            for hard in range(1, TOPOLOGIES + 1)
        ]
    )


def schemes(*, as_claimed):
    def plan(edge_mbps, centre_mbps, on_wlan):
        rate_mbps = np.repeat([edge_mbps, centre_mbps], 10)
        return SimpleNamespace(status="optimal", rate_mbps=rate_mbps, node=2 * (np.arange(20) < on_wlan))

    def network(effect_of_beta):
        apmax = plan(1.5, 11, 9) if as_claimed else plan(1.5, 30, 3)
        steps = effect_of_beta * np.arange(4)
        return [plan(1, 10, 1), apmax, *(plan(3 - step, 20 + 5 * step, 6) for step in steps)]

    return Schemes(
        [[network(0.2), network(0.1)] if as_claimed else [network(-0.1), network(-0.2)]] * TOPOLOGIES
    )


def test_every_claim_can_hold():
    findings = judge(Results(races(AS_CLAIMED), schemes(as_claimed=True)))
    assert {finding.verdict for finding in findings} == {"holds"}
    expected = [15, 15, 15, 100 / 18, 700 / 17, 50, 8, 20, 3, 90, 100, 110, 90, 12, 30]
    assert [finding.estimate.value for finding in findings] == pytest.approx(expected)


def test_every_claim_can_fail():
    findings = judge(Results(races(REVERSED), schemes(as_claimed=False)))
    assert {finding.verdict for finding in findings} == {"does not hold"}


def test_a_saving_that_one_topology_makes_is_not_shown():
    mixed = Races(races(REVERSED).runs[:-1] + races(AS_CLAIMED | {"ASRAO": 130}).runs[-1:])
    finding = judge(Results(mixed, schemes(as_claimed=True)))[0]
    assert finding.estimate.value > 0
    assert finding.verdict == "not shown"


def test_the_interval_of_a_mean_is_the_textbook_one():
    samples = np.random.default_rng(1).normal(5, 2, 400)
    value, low, high = estimate(resample_mean(samples))
    assert (value - low, high - value) == pytest.approx([1.96 * samples.std() / 20] * 2, rel=0.1)


def test_a_time_limit_and_a_false_optimum_are_reported():
    results = Results(races(AS_CLAIMED), schemes(as_claimed=True))
    assert results.doubts() == []
    race = results.races.runs[0][0]
    race["ASRAO"] = replace(race["ASRAO"], utility=0.9, closed=False)
    race["B&B"] = replace(race["B&B"], utility=0.999)
    limit, beaten = results.doubts()
    assert limit.startswith("1 timed solves hit the time limit")
    assert beaten.startswith("1 timed solves claimed an optimum")
