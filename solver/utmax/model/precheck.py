"""Refuse, before any work, a problem that has no scheme or that the algorithm cannot honour."""

import numpy as np

from utmax.arrays import NONE
from utmax.model.allocation import allocate
from utmax.model.errors import PinConflictError, UnsupportedFieldError
from utmax.model.options import Options
from utmax.model.problem import Problem


def check(problem: Problem, options: Options) -> None:
    """Raise the `PinConflictError` or `UnsupportedFieldError` that `solve` would."""
    if options.is_baseline and problem.max_handovers is not None:
        raise UnsupportedFieldError(options.algorithm, "max_handovers")
    if not problem.pinned.any():
        return
    at_fault = problem.pinned & ~problem.can_stay
    if not at_fault.any():
        only_pinned = np.where(problem.pinned, problem.present_link, NONE)
        feasible = allocate(problem, only_pinned, equal_shares=options.is_baseline).node_feasible
        at_fault = problem.pinned & ~feasible[problem.serving_node]
    if at_fault.any():
        node = int(problem.serving_node[at_fault][0])
        raise PinConflictError(node, np.flatnonzero(at_fault & (problem.serving_node == node)).tolist())
