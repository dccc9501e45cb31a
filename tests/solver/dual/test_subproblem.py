"""A node's best set at any prices, against every set that it could serve."""

import itertools

import numpy as np

from tests.solver.enumeration import Enumeration
from tests.solver.networks import solvable_networks
from utmax import Problem
from utmax.dual.lagrangian import Lagrangian
from utmax.state.association import associate
from utmax.state.network import build_network

NOISE = 1e-7


def priced_nodes(count, precision):
    """For each node: its dual and index, its links, and the surplus of each feasible set of them."""
    for seed, arguments in solvable_networks(count, ues=(7, 10), nodes=(1, 2)):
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
    for seed, dual, index, links, surplus in priced_nodes(40, precision=1e-6):
        best, bound, losses = max(surplus.values()), dual.prices.solutions["surplus"][index], dual.losses()
        assert bound >= best - NOISE, seed
        slack.append(bound - best)
        for members, value in surplus.items():
            loss = max((losses.taking if link in members else losses.leaving)[link] for link in links)
            assert value <= bound - loss + NOISE, seed
    assert np.quantile(slack, 0.9) <= 2e-6


def test_a_coarse_bound_is_still_a_bound():
    for seed, dual, index, _, surplus in priced_nodes(15, precision=0.3):
        assert dual.prices.solutions["surplus"][index] >= max(surplus.values()) - NOISE, seed
