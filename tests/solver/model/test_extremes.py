"""Values at the edge of their range give a scheme, whose shares fit."""

import random

import numpy as np
import pytest

from tests.solver.networks import random_network, seeds
from utmax import Options, Problem, solve

EXTREMES = {
    "budget": [1 - 0.9999999999999999, 1e-9, 3e-9],
    "max_share": [1e-300, 5e-324, 1e-16, 5e-9],
    "peak_rate_mbps": [1e-300, 1e-9, 1e6],
    "demand_mbps": [1e-6, 1e6],
    "min_rate_mbps": [1e-300, 1e6],
    "beta_mbps": [1e-300, -1e-300, -1e-12, 1e6, -1e6],
}


@pytest.mark.parametrize(("name", "value"), [(name, v) for name, values in EXTREMES.items() for v in values])
def test_an_extreme_value_gives_a_scheme(name, value):
    for seed in seeds(6):
        draw, network = random.Random(seed), random_network(seed, ues=(2, 7) if seed % 6 else (32, 36))
        network |= {"pinned": False, "min_share": draw.choice([0.0, 0.0, 0.001]), "max_handovers": None}
        network["demand_mbps"] = [draw.choice([0.2, np.inf]) for _ in network["weight"]]
        network[name] = [value if draw.random() < 0.6 else usual for usual in network[name]]
        problem = Problem(**network)
        result = solve(problem, Options(gap=1e-2, time_limit_s=0.5))
        assert -np.inf < result.utility <= result.upper_bound < np.inf, seed
        used = np.bincount(result.node + 1, result.share, problem.node_count + 1)[1:]
        assert (used <= problem.budget + 2e-9).all(), seed
