import importlib.util
import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import utmax
from asra.planning.problem import build_problem
from asra.snapshot import read_snapshot

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def solve(need):
    need(importlib.util.find_spec("pyscipopt"), "the study extra")
    from asra.simulation.study.branch_and_bound import solve_by_branch_and_bound

    return solve_by_branch_and_bound


@pytest.mark.parametrize("name", ["city-20-beta-minus", "city-20-beta-zero", "city-20-beta-plus"])
def test_reaches_the_known_optimum(solve, name):
    problem = build_problem(read_snapshot((CASES / f"{name}.json").read_bytes())).problem
    expected = json.loads((CASES / "expected.json").read_text())[name]["utility"]
    result = solve(problem, gap=1e-6)
    assert result.closed
    assert result.utility == pytest.approx(expected, abs=1e-6)
    assert result.upper_bound == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_agrees_with_enumeration_under_weights_demands_and_a_handover_limit(solve, seed):
    random, ues, nodes = np.random.default_rng(seed), 5, 3
    problem = utmax.Problem(
        *np.divmod(np.arange(ues * nodes), nodes),
        random.uniform(5, 60, ues * nodes),
        weight=random.choice([1, 2], ues),
        demand_mbps=random.choice([3, np.inf], ues),
        min_rate_mbps=random.choice([0, 1], ues),
        serving_node=0,
        beta_mbps=(-0.5, 0, 2)[seed % 3],
        min_share=[0.01, 0, 0],
        round_robin=[False, True, True],
        handover_margin=0.1,
        max_handovers=4,
    )
    choices = itertools.product(*np.arange(ues * nodes).reshape(ues, nodes))
    best = max(scheme.utility for link in choices if (scheme := utmax.allocate(problem, link)).feasible)
    result = solve(problem, gap=1e-6)
    assert result.utility == pytest.approx(best, abs=1e-5)
    assert result.upper_bound == pytest.approx(best, abs=1e-4)


def test_refuses_overload(solve):
    with pytest.raises(ValueError, match="overloaded"):
        solve(utmax.Problem([0, 1], [0, 0], 10.0, max_ues=1, min_share=0.01))
