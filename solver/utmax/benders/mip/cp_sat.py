"""CP-SAT for a model. It works in whole numbers, so each is rounded the way that loses no solution."""

import math

import numpy as np
from ortools.sat.python import cp_model

from utmax.benders.mip.model import NO_ANSWER, NO_SOLUTION, Answer, Model
from utmax.state.clock import insist_on_time

_FINEST_SCALE = 2.0**30
_LARGEST_SUM = 2.0**50


class CpSatBackend:
    """An estimate θ becomes floor(θ·scale), which meets every row that θ does."""

    def __init__(self, model: Model) -> None:
        self._scale = scale = _scale_for(model)
        self._is_estimate = is_estimate = np.array(model.kinds) == "estimate"
        self._offset = model.offset + is_estimate.sum() / scale
        self._model, self._solver = cp_model.CpModel(), cp_model.CpSolver()
        proto = self._model.proto
        for real, (lower, upper) in zip(is_estimate, model.ranges, strict=True):
            insist_on_time(model.stop)
            domain = [math.floor(lower * scale), math.floor(upper * scale)] if real else [0, 1]
            proto.variables.add().domain.extend(domain)
        for row in model.rows:
            insist_on_time(model.stop)
            real = is_estimate[row.columns]
            factor = scale if real.any() or (row.coefficients % 1).any() else 1.0
            limit = math.floor(row.limit * factor)
            coefficients = np.where(real, 1, np.floor(row.coefficients * factor)).astype(np.int64)
            self._add(row.columns.tolist(), coefficients.tolist(), limit if row.exact else None, limit)

        gains = np.where(is_estimate, 1, np.ceil(np.array(model.gains) * scale)).astype(np.int64)
        columns = np.flatnonzero(gains)
        costs = (-gains[columns]).tolist()
        proto.objective.vars.extend(columns.tolist())
        proto.objective.coeffs.extend(costs)
        if model.cutoff > -math.inf:
            self._add(columns.tolist(), costs, None, math.ceil((self._offset - model.cutoff) * scale))

    def solve(self, limit_s: float) -> Answer:
        parameters = self._solver.parameters
        parameters.max_time_in_seconds = limit_s
        parameters.num_workers = 1  # more would make the answer depend on their timing
        # In OR-Tools 9.15 it overflows on sums past 2**31 and proves wrong optima (google/or-tools#5293).
        parameters.cp_model_presolve = False
        parameters.linearization_level = 2
        # Else it raises an estimate by one unit of the scale at a time.
        parameters.exploit_integer_lp_solution = parameters.exploit_all_lp_solution = False
        parameters.absolute_gap_limit = 0
        parameters.catch_sigint_signal = False
        status = self._solver.solve(self._model)
        if status == cp_model.INFEASIBLE:
            return NO_SOLUTION
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"the master was refused: {self._model.validate()}")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return NO_ANSWER
        values = np.array(self._solver.response_proto.solution) / np.where(self._is_estimate, self._scale, 1)
        bound = self._offset - self._solver.best_objective_bound / self._scale
        return Answer(values, bound, status == cp_model.OPTIMAL)

    def interrupt(self) -> None:
        self._solver.stop_search()

    def _add(self, columns: list[int], coefficients: list[int], lower: int | None, upper: int) -> None:
        linear = self._model.proto.constraints.add().linear
        linear.vars.extend(columns)
        linear.coeffs.extend(coefficients)
        linear.domain.extend([cp_model.INT_MIN if lower is None else lower, upper])


def _scale_for(model: Model) -> float:
    """A power of two, so that scaling is exact, at which no sum can overflow."""
    objective = float(np.abs(model.gains).sum() + np.abs(model.ranges).sum())
    widest = max((float(np.abs(row.coefficients).sum()) + abs(row.limit) for row in model.rows), default=0.0)
    return float(min(_FINEST_SCALE, 2.0 ** math.floor(math.log2(_LARGEST_SUM / (1 + objective + widest)))))
