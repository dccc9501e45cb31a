import numpy as np

from asra.simulation.study.scenario import Topology


def rates_mbps(problem):
    table = np.zeros((problem.ue_count, problem.node_count))
    table[problem.link_ue, problem.link_node] = problem.peak_rate_mbps
    return table


def test_the_seed_and_the_number_decide_the_topology():
    first, again, *others = (
        rates_mbps(Topology(seed, number, 10).problem(6, 0.0))
        for seed, number in ((1, 2), (1, 2), (1, 3), (2, 2))
    )
    assert np.array_equal(first, again)
    assert not any(np.array_equal(first, other) for other in others)


def test_the_denser_network_only_adds_access_points():
    sparse, dense = (rates_mbps(Topology(0, 0, 20).problem(count, 0.0)) for count in (6, 12))
    assert (sparse.shape, dense.shape) == ((20, 8), (20, 14))
    assert np.array_equal(dense[:, :8], sparse)
    assert dense[:, 8:].any()


def test_it_is_the_paper_s_p1():
    problem = Topology(0, 0, 20).problem(6, 0.5)
    assert problem.round_robin.tolist() == problem.is_ap.tolist() == [False] * 2 + [True] * 6
    assert (problem.beta_mbps == 0.5).all()
    assert (problem.weight == 1).all()
    assert not problem.net_bonus.any()
    assert rates_mbps(problem)[:, :2].all()
