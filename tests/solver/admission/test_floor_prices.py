"""The linear bound on served weight, against enumeration."""

from tests.solver.enumeration import Enumeration
from tests.solver.networks import solvable_networks
from utmax import Options, Problem
from utmax.admission.floor_prices import bound_by_floor_prices
from utmax.state.clock import Clock
from utmax.state.network import build_network
from utmax.state.run import Run


def test_no_scheme_serves_more_than_the_floors_allow():
    bitten = 0
    for seed, arguments in solvable_networks(25, ues=(5, 6), nodes=(1, 2)):
        arguments |= {"min_share": [0.2 + seed % 4 / 10] * arguments["node_count"]}
        arguments |= {"pinned": [False] * arguments["ue_count"]}
        network, origin = build_network(Problem(**arguments))
        if not network.ues.size:
            continue
        run = Run(network, origin, Options(), Clock(600), None)
        bound_by_floor_prices(run)
        outcomes = [outcome for _, outcome in Enumeration(arguments).feasible()]
        weight, attached, unit = network.ues["weight"], network.ues["attached"], origin.weight_unit
        most_in_all = (weight.sum() - run.incumbent.least_unserved_in_all) * unit
        most_attached = (weight[attached].sum() - run.incumbent.least_unserved.attached) * unit
        assert max(outcome.weight for outcome in outcomes) <= most_in_all + 1e-9, seed
        assert max(outcome.attached_weight for outcome in outcomes) <= most_attached + 1e-9, seed
        bitten += run.incumbent.least_unserved_in_all > 0
    assert bitten > 6
