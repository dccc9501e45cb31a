"""cvxpy with Clarabel on the convex relaxation, then rounding."""

import time

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from benchmarks.solver.answer import Answer, gap_of
from utmax import Problem, allocate


def solve_by_relaxation(problem: Problem) -> Answer:
    """A UE may split itself: the part x on a link, with the share y, is worth x·ln(β + c·y / x)."""
    links = np.arange(problem.link_ue.size)
    of_ue = csr_array((np.ones(links.size), (problem.link_ue, links)))
    of_node = csr_array((np.ones(links.size), (problem.link_node, links)), (problem.node_count, links.size))
    part, share = cp.Variable(links.size), cp.Variable(links.size)
    peak, limited = problem.peak_rate_mbps, np.flatnonzero(problem.max_ues < of_node.sum(axis=1))
    # ln c is taken out of the cone, which keeps its entries near 1.
    inside = cp.multiply(problem.beta_mbps[problem.link_node] / peak, part) + share
    relaxation = cp.Problem(
        cp.Maximize(np.log(peak) @ part - cp.sum(cp.rel_entr(part, inside))),
        [
            of_ue @ part == 1,
            of_node @ share <= problem.budget,
            of_node[limited] @ part <= problem.max_ues[limited],
            share >= cp.multiply(problem.share_lo, part),
            share <= cp.multiply(problem.share_hi, part),
        ],
    )
    # Rounding loses far more than these tolerances do, and tighter ones only cost time.
    relaxation.solve(cp.CLARABEL, tol_gap_rel=1e-5, tol_gap_abs=1e-5, tol_feas=1e-6, accept_unknown=True)
    started = time.perf_counter()
    link = _round(problem, part.value)
    seconds = relaxation.solver_stats.solve_time + time.perf_counter() - started
    allocation = allocate(problem, link)
    if not allocation.feasible or (link < 0).any():
        raise RuntimeError("the rounding is not a scheme that serves everyone")
    return Answer(
        seconds, allocation.utility, gap_of(allocation.utility, relaxation.solution.opt_val, problem.ue_count)
    )


def _round(problem: Problem, part: np.ndarray) -> np.ndarray:
    """Largest parts first, while the node has a seat."""
    link, seats = [-1] * problem.ue_count, problem.max_ues.tolist()
    order = np.argsort(-part)
    for index, ue, node in zip(
        order.tolist(), problem.link_ue[order].tolist(), problem.link_node[order].tolist(), strict=True
    ):
        if link[ue] == -1 and seats[node]:
            link[ue], seats[node] = index, seats[node] - 1
    return np.array(link)
