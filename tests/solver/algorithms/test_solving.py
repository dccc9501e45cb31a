"""What a caller can count on, on networks too large to enumerate."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.solver.networks import city, city_with_controls, crowded_city, stadium
from tests.solver.checks import assert_scheme_is_as_stated
from tests.solver.networks import solvable_networks
from utmax import Options, Problem, UnsupportedFieldError, VerificationError, allocate, solve
from utmax.native.compiled import KERNELS
from utmax.state.incumbent import Incumbent

PATIENT = Options(time_limit_s=600)
TWO_CELLS = {"link_ue": [0, 0, 1, 1], "link_node": [0, 1, 0, 1], "peak_rate_mbps": [40, 30, 40, 10]}


def plain_utility(problem, result):
    """From the shares that the result states, which must fit."""
    ues = np.flatnonzero(result.link != -1)
    links, nodes = result.link[ues], result.node[ues]
    assert (np.bincount(nodes, result.share[ues], problem.node_count) <= problem.budget + 1e-8).all()
    rate = np.minimum(problem.peak_rate_mbps[links] * result.share[ues], problem.demand_mbps[ues])
    return problem.weight[ues] @ (np.log(problem.beta_mbps[nodes] + rate) + problem.net_bonus[links])


def test_two_ues_on_two_cells():
    result = solve(Problem(**TWO_CELLS))
    assert (result.status, result.node.tolist(), result.rate_mbps.tolist()) == ("optimal", [1, 0], [30, 40])
    assert result.utility == pytest.approx(np.log(30 * 40))


@pytest.mark.parametrize(
    ("network", "ues", "gap"),
    [(city, 1000, 0), (city, 20_000, 1e-4), (crowded_city, 2000, 1e-4), (stadium, 1000, 1e-3),
     (city_with_controls, 200, 1e-3)],
)  # fmt: skip
def test_a_generated_network_is_proved(network, ues, gap):
    problem = network(ues, 1.0, seed=1)
    result = solve(problem, replace(PATIENT, gap=gap))
    assert result.status in ("optimal", "within_gap")
    assert result.gap <= max(gap, 1e-6)
    assert result.served_weight_bound == pytest.approx(result.served_weight)
    assert result.utility == pytest.approx(plain_utility(problem, result))


def test_the_number_of_threads_changes_nothing(monkeypatch):
    results = []
    for threads in "1", "2", "5":
        monkeypatch.setenv("UTMAX_THREADS", threads)
        result = solve(city(12_000, 1.0, seed=2), replace(PATIENT, gap=1e-5))
        results.append((result.link.tolist(), result.utility, result.upper_bound, result.iterations))
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("algorithm", ["auto", "asrao", "a-asrao"])
@pytest.mark.parametrize("limit_s", [0, 0.05])
def test_without_time_there_is_still_a_scheme_and_a_bound(algorithm, limit_s):
    problem = city_with_controls(4000, 1.0, seed=0)
    result = solve(problem, Options(algorithm=algorithm, gap=0, time_limit_s=limit_s))
    assert result.status == "time_limit"
    assert allocate(problem, result.link).feasible
    assert result.upper_bound > result.utility


def test_planning_again_moves_nobody():
    for seed, network in solvable_networks(60, ues=(8, 30), nodes=(2, 6)):
        network |= {"max_handovers": None, "handover_margin": 0.0, "held": False}
        first = solve(Problem(**network), PATIENT)
        again = solve(Problem(**network | {"serving_node": first.node}), PATIENT)
        assert again.node.tolist() == first.node.tolist(), seed


def test_a_handover_that_gains_nothing_is_not_made():
    twins = {"link_ue": [0, 0, 1, 1, 2, 2], "link_node": [0, 1, 0, 1, 2, 3], "peak_rate_mbps": [9] * 5 + [90]}
    for serving in [0, 1, 2], [1, 0, 2]:
        assert solve(Problem(**twins, serving_node=serving)).node.tolist() == [*serving[:2], 3]


@pytest.mark.parametrize("algorithm", ["prmax", "apmax"])
def test_a_baseline_is_feasible_with_equal_shares(algorithm):
    for seed, network in solvable_networks(80, ues=(3, 20)):
        network |= {"max_handovers": None, "pinned": [False] * network["ue_count"]}
        result = solve(Problem(**network, is_ap=network["round_robin"]), Options(algorithm=algorithm))
        assert (result.status, result.upper_bound) == ("heuristic", None)
        assert_scheme_is_as_stated(network | {"round_robin": [True] * network["node_count"]}, result, seed)


def test_the_baselines_choose_by_power_and_by_tier():
    problem = Problem(**TWO_CELLS, power_dbm=[-60, -70, -75, -50], is_ap=[True, False], max_ues=[1, 5])
    assert solve(problem, Options(algorithm="prmax")).node.tolist() == [0, 1]
    problem = Problem(**TWO_CELLS, power_dbm=[-80, -70, -75, -50], is_ap=[True, False], max_ues=[1, 5])
    assert solve(problem, Options(algorithm="prmax")).node.tolist() == [1, 1]
    assert solve(problem, Options(algorithm="apmax")).node.tolist() == [0, 1]
    with pytest.raises(UnsupportedFieldError, match="max_handovers"):
        solve(Problem(**TWO_CELLS, max_handovers=1), Options(algorithm="apmax"))


def test_a_bound_below_the_scheme_never_leaves_the_solver(monkeypatch):
    monkeypatch.setattr(Incumbent, "tighten_by_prices", lambda own, *_: setattr(own, "upper", 0.0))
    with pytest.raises(VerificationError):
        solve(city(200, 1.0, seed=0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"peak_rate_mbps": [40, np.nan, 40, 10]}, r"peak_rate_mbps\[1\]"),
        ({"weight": [1, 0]}, r"weight\[1\]"),
        ({"weight": [1e-7, 1]}, r"weight\[0\] must be at least a millionth"),
        ({"budget": [1, 1, 1]}, "budget must be one value or 2"),
        ({"link_node": [0, 0, 0, 1]}, "UE 0 has two links to node 0"),
        ({"link_ue": [0, 0.5, 1, 1]}, "link_ue must be whole"),
        ({"pinned": True}, r"pinned\[0\]"),
    ],
)
def test_a_bad_array_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        Problem(**TWO_CELLS | change)


def test_warming_up_leaves_no_kernel_to_compile_during_a_solve():
    code = (
        "import utmax; utmax.warm_up(); from utmax.native.compiled import KERNELS;"
        "print(sorted((kernel.__name__, len(kernel.signatures)) for kernel in KERNELS))"
    )
    warmed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    solve(city_with_controls(200, 1.0, seed=1), PATIENT)
    assert {len(kernel.signatures) for kernel in KERNELS} == {1}
    assert warmed.strip() == str(sorted((kernel.__name__, 1) for kernel in KERNELS))
