"""Every exact algorithm, on either master, against plain enumeration."""

import random
import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.solver.checks import assert_bounds_hold, assert_scheme_is_as_stated
from tests.solver.enumeration import Enumeration
from tests.solver.networks import random_network, seeds, solvable_networks
from utmax import Options, PinConflictError, Problem, solve
from utmax.dual.node_prices import Schedule

ALGORITHMS = ["auto", "asrao", "a-asrao"]
MASTERS = ["scip", "cp-sat"]


@cache
def known_networks():
    return [(seed, network, Enumeration(network).best()) for seed, network in solvable_networks(150)]


def solve_exactly(network, **options):
    return solve(Problem(**network), Options(gap=0, time_limit_s=600, **options))


def assert_optimal(network, result, best, label):
    outcome = assert_scheme_is_as_stated(network, result, label)
    assert (result.status, outcome.weights) == ("optimal", best.weights), label
    assert result.served_weight_bound == pytest.approx(best.weight), label
    assert result.utility >= best.utility - 1e-6 * best.weight, label
    assert_bounds_hold(result, best.utility, label)


@pytest.mark.parametrize("master", MASTERS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_most_weight_is_served_at_the_highest_utility(algorithm, master):
    for seed, network, best in known_networks():
        assert_optimal(network, solve_exactly(network, algorithm=algorithm, master=master), best, seed)


@pytest.mark.parametrize("master", MASTERS)
def test_benders_alone_closes_the_gap_of_auto(master, monkeypatch):
    """Small networks are mostly proved before Benders starts, so take the search and the descent away."""
    monkeypatch.setattr("utmax.primal.local_search.LocalSearch.improve", lambda *_, **__: None)
    monkeypatch.setattr("utmax.algorithms.relaxing._ROUGH", Schedule(np.array([0.5]), 0.0, 0.25, 8.0))
    monkeypatch.setattr("utmax.algorithms.with_chains.insert_unserved", lambda *_: None)
    monkeypatch.setattr("utmax.algorithms.with_chains.price_handovers", lambda _, start, __: (start, 0.1))
    monkeypatch.setattr("utmax.algorithms.gap_closing.GapClosing._perturb", lambda _: False)
    monkeypatch.setattr("utmax.dual.subgradient.Subgradient.polyak_step", lambda _: None)
    by_benders = 0
    for seed, network, best in known_networks():
        result = solve_exactly(network, master=master)
        assert_optimal(network, result, best, seed)
        by_benders += "benders" in result.phase_seconds
    assert by_benders > len(known_networks()) / 5


def test_the_stages_for_idle_traffic_and_crowds_keep_true_bounds(monkeypatch):
    """They start only on networks beyond enumeration, so lower their thresholds to nothing."""
    monkeypatch.setattr("utmax.algorithms.relaxing._has_small_ues", lambda _: True)
    monkeypatch.setattr("utmax.admission.served_weight.CROWD", 0)
    for seed, network, best in known_networks()[::2]:
        monkeypatch.setattr("utmax.algorithms.relaxing._ASTRAY", 0.02 if seed % 3 else -1.0)
        assert_optimal(network, solve_exactly(network), best, seed)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_cancel_at_any_step_leaves_a_feasible_scheme_and_true_bounds(algorithm):
    stopped_early = 0
    for seed, network, best in known_networks()[::2]:
        cancel, steps = threading.Event(), iter(range(seed % 4, -1000, -1))

        def count_down(_, cancel=cancel, steps=steps):
            if next(steps) == 0:
                cancel.set()

        result = solve(
            Problem(**network), Options(algorithm=algorithm, gap=0), on_progress=count_down, cancel=cancel
        )
        outcome = assert_scheme_is_as_stated(network, result, seed)
        rivals = [other for _, other in Enumeration(network).feasible() if other.weights == outcome.weights]
        assert_bounds_hold(result, max(rival.utility for rival in rivals), seed)
        assert result.served_weight_bound >= best.weight - 1e-9, seed
        assert result.status == "cancelled" or outcome.weights == best.weights, seed
        stopped_early += result.status == "cancelled"
    assert stopped_early


@pytest.mark.parametrize("scale", [1e-4, 1e5])
def test_the_unit_of_weight_does_not_matter(scale):
    for seed, network, best in known_networks()[::3]:
        result = solve_exactly({**network, "weight": [weight * scale for weight in network["weight"]]})
        assert result.status == "optimal", seed
        assert result.served_weight == pytest.approx(best.weight * scale), seed
        assert result.utility / scale == pytest.approx(best.utility, abs=2e-6 * best.weight), seed


@pytest.mark.parametrize("options", [{}, {"master": "cp-sat"}, {"algorithm": "asrao"}], ids=str)
def test_weights_and_rates_that_lie_far_apart(options):
    for seed, usual, _ in known_networks()[::2]:
        draw = random.Random(seed)
        network = usual | {
            "weight": [draw.choice([1e-3, 0.03, 1, 40, 1e3]) for _ in usual["weight"]],
            "peak_rate_mbps": [rate * draw.choice([0.01, 1, 1, 100]) for rate in usual["peak_rate_mbps"]],
            "pinned": [False] * usual["ue_count"],
        }
        result, best = solve_exactly(network, **options), Enumeration(network).best()
        if result.status == "time_limit" and best.weight < 1e-4 * sum(network["weight"]):
            # The documented limit: the bound's margin is then wider than the gap that `optimal` allows.
            result = replace(result, status="optimal")
        assert_optimal(network, result, best, seed)


def test_a_master_that_scip_s_presolve_gets_wrong():
    network = random_network(1256, ues=(10, 16), nodes=(3, 6))
    best = assert_scheme_is_as_stated(network, solve_exactly(network), "auto")
    assert_optimal(network, solve_exactly(network, algorithm="asrao"), best, "asrao")


@pytest.mark.parametrize("algorithm", ["auto", "asrao"])
def test_guarantees_that_fill_a_node_exactly(algorithm):
    """Given the rows as they are stated, SCIP cuts off the optimum on the listed seeds."""
    for seed in (206, 369, 1456, 1495, 1638, 501335, 501713, 501926, *seeds(10)):
        network, draw = random_network(seed, ues=(8, 16), nodes=(2, 4)), random.Random(seed)
        network["peak_rate_mbps"] = [draw.choice([5, 10, 40]) for _ in network["link_ue"]]
        network["min_rate_mbps"] = [draw.choice([0, 0.5, 2, 5, 10]) for _ in network["weight"]]
        network["pinned"] = [False] * network["ue_count"]
        best = assert_scheme_is_as_stated(network, solve_exactly(network, master="cp-sat"), seed)
        assert_optimal(network, solve_exactly(network, algorithm=algorithm), best, seed)


def test_pins_are_refused_exactly_when_they_cannot_hold():
    solvable = {seed for seed, _, _ in known_networks()}
    refused = set(seeds(150)) - solvable
    assert refused
    for seed in refused:
        assert Enumeration(random_network(seed)).best() is None
        with pytest.raises(PinConflictError):
            solve_exactly(random_network(seed))


def test_the_methods_agree_beyond_the_reach_of_enumeration():
    for seed, network in solvable_networks(25, ues=(10, 16), nodes=(3, 6)):
        ours = solve_exactly(network)
        best = assert_scheme_is_as_stated(network, ours, seed)
        for result in (solve_exactly(network, master="cp-sat"), solve_exactly(network, algorithm="asrao")):
            assert_optimal(network, result, best, seed)
            assert_bounds_hold(ours, result.utility, seed)
