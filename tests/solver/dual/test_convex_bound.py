"""The bound of the convex relaxation holds at any node prices, for any weights served."""

import numpy as np

from tests.solver.enumeration import Enumeration
from tests.solver.networks import solvable_networks
from utmax import Problem
from utmax.dual.convex_bound import convex_bound, worths_at
from utmax.dual.newton import newton_prices
from utmax.state.network import build_network
from utmax.state.unserved import one_group, weigh


def test_no_scheme_beats_the_convex_bound():
    looseness = []
    for seed, arguments in solvable_networks(25, ues=(3, 5)):
        (network, origin), random = build_network(Problem(**arguments)), np.random.default_rng(seed)
        weight = network.ues["weight"]
        if not weight.size:
            continue
        best = {}
        for association, outcome in Enumeration(arguments).feasible():
            unserved = weigh(network, np.array(association)[origin.ue] == -1)
            best[unserved] = max(best.get(unserved, -np.inf), outcome.utility / origin.weight_unit)
        tuned = newton_prices(network, -16 * weight, weight, 1e-2, np.zeros(1, np.bool_))
        noise = random.lognormal(0, 0.5, (2, network.nodes.size))
        shaken = tuned._replace(level=tuned.level * noise[0], seat=noise[1], handover=0.1)
        for prices in tuned, shaken:
            for unserved, utility in best.items():
                proved = convex_bound(
                    network, prices, worths_at(network, prices), one_group(network, unserved)
                )
                looseness.append(proved.bound - utility)
    assert -1e-7 <= min(looseness) < 0.05


def test_a_penalty_below_the_last_temperature_still_gives_prices():
    network, _ = build_network(Problem([0, 1], [0, 0], [10, 20], max_ues=1))
    weight = network.ues["weight"]
    prices = newton_prices(network, -1e-5 * weight, weight, 1e-3, np.zeros(1, np.bool_))
    assert prices.link.size == 2
    assert prices.level[0] > 0
