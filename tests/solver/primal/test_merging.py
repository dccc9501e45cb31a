"""Taking the better of two schemes, region by region."""

import numpy as np

from utmax import Problem
from utmax.primal.merging import merge_wanted
from utmax.state.association import associate
from utmax.state.network import build_network


def merged_nodes(how_often_wanted, handover_price=0.0):
    """Two pairs of full nodes. Swapping the UEs of the first pair gains 2·ln 2, and of the second loses."""
    problem = Problem(
        link_ue=[0, 0, 1, 1, 2, 2, 3, 3],
        link_node=[0, 1, 1, 0, 2, 3, 3, 2],
        peak_rate_mbps=[10, 20, 10, 20, 10, 5, 10, 5],
        serving_node=[0, 1, 2, 3],
        max_ues=1,
    )
    network, origin = build_network(problem)
    present = associate(network, network.ues["present"].copy())
    wanted = np.where(network.chosen, how_often_wanted, 1 - how_often_wanted).astype(np.float32)
    merged = merge_wanted(network, present, wanted, handover_price)
    assert np.array_equal(present.link, network.ues["present"])
    return problem.link_node[np.sort(origin.link[merged.link])].tolist()


def test_the_wanted_links_are_taken_only_in_the_region_that_gains():
    assert merged_nodes(0.9) == [1, 0, 2, 3]


def test_links_that_are_seldom_wanted_are_left():
    assert merged_nodes(0.4) == [0, 1, 2, 3]


def test_a_region_must_gain_the_price_of_its_handovers():
    assert merged_nodes(0.9, handover_price=0.6) == [1, 0, 2, 3]
    assert merged_nodes(0.9, handover_price=0.8) == [0, 1, 2, 3]
