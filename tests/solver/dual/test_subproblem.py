"""A node's best set at any prices, against every set that it could serve."""

import itertools

import numpy as np
import pytest

from tests.solver.enumeration import Enumeration
from tests.solver.networks import random_network, seeds, solvable_networks
from utmax import Problem
from utmax.dual.lagrangian import Lagrangian
from utmax.state.association import associate
from utmax.state.network import build_network

NOISE = 1e-7


def small_networks(count):
    return solvable_networks(count, ues=(7, 10), nodes=(1, 2))


def equal_share_networks(count):
    """One round-robin node whose UEs differ only in their rate and their guarantee."""
    for seed in seeds(count):
        arguments = random_network(seed, ues=(8, 10), nodes=(1, 1))
        ues = arguments["ue_count"]
        alike = {"weight": [1.0] * ues, "demand_mbps": [np.inf] * ues, "pinned": [False] * ues}
        yield seed, arguments | alike | {"round_robin": [True], "beta_mbps": [(1.0, -0.2, 5.0)[seed % 3]]}


def priced_nodes(networks, precision):
    """For each node: its dual and index, its links, and the surplus of each feasible set of them."""
    for seed, arguments in networks:
        problem, oracle, random = Problem(**arguments), Enumeration(arguments), np.random.default_rng(seed)
        network, origin = build_network(problem)
        if not network.ues.size:
            continue
        dual = Lagrangian(
            network, associate(network, network.ues["present"].copy()), [], precision, np.zeros(1, np.bool_)
        )
        # Near what each UE is worth, so that many sets are close to the best.
        top = network.links["at_hi"][network.ue_links[network.ues["start"]]]
        discount = random.uniform(1, 3.5) + random.normal(0, random.choice([0.02, 0.3]), top.size)
        dual.set_prices(top - network.ues["weight"] * discount, random.choice([0, 0.2]))
        dual.evaluate()
        charge = dual.prices.ue[network.links["ue"]] + dual.prices.handover[0] * network.chosen
        for index, node in enumerate(network.nodes):
            links, surplus = range(node["start"], node["stop"]), {}
            for size in range(len(links) + 1):
                for members in itertools.combinations(links, size):
                    own = tuple(origin.link[list(members)].tolist())
                    utility = oracle.node_utility(problem.link_node[origin.link[links[0]]], own)
                    if utility is not None:
                        surplus[members] = utility / origin.weight_unit - charge[list(members)].sum()
            yield seed, dual, index, links, surplus


def test_no_set_beats_a_nodes_bound_and_the_bound_is_tight():
    slack = []
    for seed, dual, index, links, surplus in priced_nodes(small_networks(40), precision=1e-6):
        best, bound, losses = max(surplus.values()), dual.prices.solutions["surplus"][index], dual.losses()
        assert bound >= best - NOISE, seed
        slack.append(bound - best)
        for members, value in surplus.items():
            loss = max((losses.taking if link in members else losses.leaving)[link] for link in links)
            assert value <= bound - loss + NOISE, seed
    assert np.quantile(slack, 0.9) <= 2e-6


def test_a_coarse_bound_is_still_a_bound():
    for seed, dual, index, _, surplus in priced_nodes(small_networks(15), precision=0.3):
        assert dual.prices.solutions["surplus"][index] >= max(surplus.values()) - NOISE, seed


def test_equal_shares_are_solved_exactly_at_any_precision():
    for seed, dual, index, _, surplus in priced_nodes(equal_share_networks(40), precision=1.0):
        best = pytest.approx(max(surplus.values()), abs=NOISE)
        assert dual.prices.solutions["surplus"][index] == best, seed


def large_node(seed, copies):
    """Three kinds of UE, many of each, on one node: its sets are few enough to list by their counts."""
    random = np.random.default_rng(seed)
    kind = np.arange(3).repeat(copies)
    peak, floor = random.uniform(5, 60, 3), random.choice([0, 0, 0.4], 3)
    return {
        "ue_count": kind.size, "node_count": 1, "link_ue": range(kind.size), "link_node": [0] * kind.size,
        "peak_rate_mbps": peak[kind], "bonus": [0.0] * kind.size, "allowed": [True] * kind.size,
        "weight": random.choice([1.0, 2.0, 4.0], 3)[kind], "min_rate_mbps": floor[kind],
        "demand_mbps": np.array([np.inf, random.uniform(2, 9), random.uniform(0.5, 2)])[kind],
        "serving_node": [-1] * kind.size, "pinned": [False] * kind.size, "held": [False] * kind.size,
        "budget": [0.9], "beta_mbps": [random.choice([0, 1.0, -0.2])], "min_share": [0.02],
        "max_share": [1.0], "max_ues": [7], "round_robin": [seed % 2 == 0],
        "handover_margin": 0.0, "max_handovers": None,
    }  # fmt: skip


@pytest.mark.parametrize("copies", [7, 1000])
def test_a_node_too_large_for_its_branches_still_gets_a_bound(copies):
    """Ties among the copies use up the branches, of which a larger node has fewer."""
    slack = []
    for seed in seeds(8):
        arguments = large_node(seed, copies)
        (network, origin), oracle = build_network(Problem(**arguments)), Enumeration(arguments)
        few = (counts for counts in itertools.product(range(8), repeat=3) if sum(counts) <= 7)
        sets = [[kind * copies + n for kind in range(3) for n in range(counts[kind])] for counts in few]
        utilities = [(members, oracle.node_utility(0, tuple(members))) for members in sets]
        random = np.random.default_rng(seed)
        for _ in range(3):
            rate = np.minimum(arguments["peak_rate_mbps"] / 5, arguments["demand_mbps"])
            share = rate / arguments["peak_rate_mbps"]
            price = arguments["weight"] * np.log(arguments["beta_mbps"][0] + rate)
            price -= 9 * share * random.uniform(0.7, 1.3, 3).repeat(copies)
            nobody = associate(network, network.ues["present"].copy())
            dual = Lagrangian(network, nobody, [], 1e-7, np.zeros(1, np.bool_))
            dual.set_prices(price[origin.ue] / origin.weight_unit, 0.0)
            dual.evaluate()
            best = max(value - price[members].sum() for members, value in utilities if value is not None)
            slack.append(dual.prices.solutions["surplus"][0] * origin.weight_unit - best)
    assert min(slack) >= -NOISE
    assert np.median(slack) < 0.1
    assert copies == 7 or max(slack) > 1e-4, "no search was cut short"
