"""The least weight that a part must leave unserved, as a MILP with feasibility cuts."""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Ints
from utmax.benders.feasibility import Assignment
from utmax.benders.mip import Model, solve_model
from utmax.benders.part import Part
from utmax.state.run import Run
from utmax.state.unserved import NOBODY, WEIGHT_TOLERANCE, UnservedWeight, weigh

_BOUND_PRECISION = 1e-6


class Admission(NamedTuple):
    """No association of the part beats `least`. `link` is the best that was found, or None."""

    least: UnservedWeight
    link: Ints | None


def least_unserved(run: Run, part: Part, known: UnservedWeight) -> Admission:
    """Leave out the least weight of attached UEs, then of the others. It is at most `known`."""
    network, model = run.network, Model(run.clock.stop)
    assignment = Assignment(model, network, part)
    assignment.add_floor_rows()
    weight, attached = (network.ues[field][part.optional] for field in ("weight", "attached"))
    least, best = list(NOBODY), None
    for rank, members in enumerate((attached, ~attached)):
        columns, unit = assignment.unserved_columns[members], float(weight[members].min(initial=1.0))
        if known[rank] > 0 or best is not None:
            model.set_gains(columns, -weight[members] / unit)
            link, bound, finished = _solve_with_cuts(run, model, assignment)
            best = best if link is None else link
            if link is None or not finished:
                least[rank] = max(unit * (-bound - _BOUND_PRECISION), 0.0)
                break
            least[rank] = weigh(network, part.optional[link[part.optional] == NONE])[rank]
            model.set_gains(columns, 0.0)
        model.at_most(columns, weight[members] / unit, (least[rank] + WEIGHT_TOLERANCE) / unit)
    return Admission(min(UnservedWeight(*least), known), best)


def _solve_with_cuts(run: Run, model: Model, assignment: Assignment) -> tuple[Ints | None, float, bool]:
    """A feasible association or None, the bound, and whether the two meet."""
    while True:
        answer = solve_model(model, run.options, run.clock)
        if answer.values is None:
            return None, np.inf, False
        link = assignment.read(answer.values, run.incumbent.best.link)
        cuts = assignment.cut_off_overloads(link)
        run.cuts += cuts
        if not cuts or not answer.finished:
            return None if cuts else link, answer.bound, answer.finished and not cuts
