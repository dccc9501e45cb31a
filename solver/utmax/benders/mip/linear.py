"""SCIP for a model, and GLOP for its linear relaxation."""

import math

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from utmax.benders.mip.model import NO_ANSWER, NO_SOLUTION, Answer, Model, Row
from utmax.state.clock import insist_on_time

_GRID = 2.0**-18
# With its presolve and dual reductions, SCIP 10.0 cuts off the optimum of some masters.
_SCIP_SETTINGS = """
limits/gap = 0
limits/absgap = 0
misc/catchctrlc = FALSE
numerics/feastol = 1e-8
separating/maxroundsroot = 5
separating/maxrounds = 0
presolving/maxrestarts = 0
presolving/maxrounds = 0
misc/allowstrongdualreds = FALSE
misc/allowweakdualreds = FALSE
"""


class LinearBackend:
    def __init__(self, model: Model, *, relaxed: bool) -> None:
        self._relaxed = relaxed
        self._solver = pywraplp.Solver.CreateSolver("GLOP" if relaxed else "SCIP")
        if error := self._solver.LoadModelFromProto(_as_proto(model, relaxed)):
            raise RuntimeError(f"the master was refused: {error}")
        if not relaxed:
            self._solver.SetSolverSpecificParametersAsString(_SCIP_SETTINGS)

    def solve(self, limit_s: float) -> Answer:
        solver = self._solver
        solver.SetTimeLimit(max(1, int(1000 * min(limit_s, 1e9))))
        status = solver.Solve()
        if status == solver.INFEASIBLE:
            return NO_SOLUTION
        finished = status == solver.OPTIMAL
        if not finished and (self._relaxed or status != solver.FEASIBLE):
            return NO_ANSWER
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        bound = solver.Objective().Value() if self._relaxed else solver.Objective().BestBound()
        return Answer(np.array(response.variable_value), bound, finished)

    def interrupt(self) -> None:
        self._solver.InterruptSolve()


def _off_the_edge(row: Row) -> Row:
    """A slightly weaker row on 0/1 columns, which every association meets or breaks by a clear amount.

    Shares that fill a node exactly differ by about SCIP's own tolerance, and it then cuts off good solutions.
    """
    if not (row.coefficients % 1).any() and not row.limit % 1:
        return row
    coefficients = np.round(row.coefficients / _GRID) * _GRID
    limit = row.limit + np.maximum(coefficients - row.coefficients, 0.0).sum()
    return row._replace(coefficients=coefficients, limit=(math.floor(limit / _GRID) + 0.5) * _GRID)


def _as_proto(model: Model, relaxed: bool) -> object:
    proto = linear_solver_pb2.MPModelProto(maximize=True, objective_offset=model.offset)
    for kind, gain, (lower, upper) in zip(model.kinds, model.gains, model.ranges, strict=True):
        insist_on_time(model.stop)
        proto.variable.add(
            lower_bound=lower,
            upper_bound=upper,
            objective_coefficient=gain,
            is_integer=kind == "binary" and not relaxed,
        )
    is_estimate = np.array(model.kinds) == "estimate"
    for stated in model.rows:
        insist_on_time(model.stop)
        row = stated if is_estimate[stated.columns].any() else _off_the_edge(stated)
        proto.constraint.add(
            var_index=row.columns.tolist(),
            coefficient=row.coefficients.tolist(),
            lower_bound=row.limit if row.exact else -math.inf,
            upper_bound=row.limit,
        )
    if model.cutoff > -math.inf:
        columns = np.flatnonzero(model.gains).tolist()
        gains = [model.gains[column] for column in columns]
        proto.constraint.add(var_index=columns, coefficient=gains, lower_bound=model.cutoff - model.offset)
    return proto
