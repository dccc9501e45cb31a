"""No cut of the paper's algorithms removes the optimum, or values it too low."""

import copy

import numpy as np
import pytest

from tests.solver.enumeration import Enumeration
from tests.solver.networks import solvable_networks
from utmax import Options, Problem, solve
from utmax.benders.decomposition import Decomposition
from utmax.benders.mip.linear import LinearBackend


def masters_value(benders, association):
    """The utility that the master, with its cuts so far, gives to an association; -inf if it is cut off."""
    run, model = benders._run, copy.deepcopy(benders.master.model)
    used = np.isin(run.origin.link, association)
    for column, taken in zip(benders.master.assignment.link_columns, used, strict=True):
        model.exactly([column], 1, int(taken))
    start = benders._start.association.loads["utility"].sum()
    return (start + LinearBackend(model, relaxed=False).solve(600).bound) * run.origin.weight_unit


@pytest.mark.parametrize(("algorithm", "randomness"), [("asrao", 3), ("a-asrao", 1), ("a-asrao", 3)])
def test_no_cut_removes_the_optimum(algorithm, randomness, monkeypatch):
    evaluate, checked, phases = Decomposition.evaluate, [], set()

    def evaluate_and_check(benders, *arguments):
        feasible = evaluate(benders, *arguments)
        run = benders._run
        # An association that has been water-filled may be ruled out: its utility is known.
        found = (benders._start.association.loads["utility"].sum() + benders.gain) * run.origin.weight_unit
        assert max(masters_value(benders, association), found) >= best.utility - 1e-6, seed
        checked.append(found < best.utility - 1e-3)
        return feasible

    monkeypatch.setattr(Decomposition, "evaluate", evaluate_and_check)
    for seed, network in solvable_networks(60, ues=(4, 7), nodes=(2, 4)):  # noqa: B007
        association, best = max(
            Enumeration(network).feasible(), key=lambda it: (it[1].weights, it[1].utility)
        )
        options = Options(algorithm=algorithm, randomness=randomness, gap=0, time_limit_s=600)
        phases |= {point.phase for point in solve(Problem(**network), options).trace}
    assert sum(checked) > 20
    assert ("lp" in phases) == (algorithm == "a-asrao")
