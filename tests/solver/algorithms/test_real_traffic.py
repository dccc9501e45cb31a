"""Mostly idle UEs, and crowds."""

from dataclasses import replace

import numpy as np
import pytest

from asra.planning.problem import build_problem
from asra.simulation.metro import STADIUM, Metro, generate_metro
from utmax import Options, solve


def planned(ues, kind, gap, beta=0.0):
    problem = build_problem(generate_metro(ues, kind, seed=3, beta=beta)).problem
    return problem, solve(problem, Options(gap=gap, time_limit_s=30))


@pytest.mark.parametrize("kind", [Metro(), Metro(tiers=True, voice_share=0.1, round_robin_cells=True)])
def test_idle_traffic_is_proved_and_bounded_from_the_first_step(kind):
    _, result = planned(1500, kind, 2e-4, beta=1.0)
    assert result.status == "within_gap"
    first = result.trace[0]
    assert first.phase == "prices"
    assert 0 < first.upper_bound - result.utility < 5e-3 * result.served_weight
    assert "benders" not in result.phase_seconds


def test_a_wider_gap_is_spent_on_leaving_ues_where_they_are():
    (problem, fine), (_, coarse) = planned(1500, Metro(), 1e-4), planned(1500, Metro(), 1e-2)
    moved = [np.count_nonzero(result.node != problem.serving_node) for result in (fine, coarse)]
    assert coarse.status == "within_gap"
    assert coarse.utility < fine.utility <= coarse.upper_bound
    assert moved[1] < 0.5 * moved[0]


def test_a_crowd_fills_every_seat_and_proves_it():
    _, result = planned(3000, replace(STADIUM, sectors=1, hot_spots_per_site=3), 1e-3)
    assert result.status in ("optimal", "within_gap")
    assert result.served_weight == result.served_weight_bound == 2 * 1000 + 3 * 64


def test_a_crowd_with_guarantees_gets_a_tight_bound_on_its_weight():
    kind = Metro(sites=1, sectors=1, aps=False, tiers=True, voice_share=0.1)
    _, result = planned(4000, kind, 1e-2)
    assert result.status in ("optimal", "within_gap")
    assert result.served_weight <= result.served_weight_bound <= 1.001 * result.served_weight


def test_the_penalty_of_the_unserved_is_matched_to_the_weight_served():
    """Neither the first penalty nor the eased one proves this gap, but prices between theirs do."""
    stadium = generate_metro(20_000, replace(STADIUM, tiers=True, voice_share=0.1), seed=7, beta=0)
    result = solve(build_problem(stadium).problem, Options(gap=1e-3, time_limit_s=120))
    assert result.status == "within_gap"
    assert "bound" not in result.phase_seconds
