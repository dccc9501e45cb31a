"""cvxpy with Clarabel on the convex relaxation, then rounding."""

import math
import time

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from benchmarks.solver.answer import Answer, gap_of
from utmax import Problem, allocate


def solve_by_relaxation(problem: Problem) -> Answer:
    """A UE may split itself: the part x on a link, with the share y, is worth weight·x·ln(β + c·y / x).

    Every node counts as planned. The gap is NaN if the rounding is no scheme that serves everyone.
    """
    links = np.arange(problem.link_ue.size)
    of_ue = csr_array((np.ones(links.size), (problem.link_ue, links)))
    of_node = csr_array((np.ones(links.size), (problem.link_node, links)), (problem.node_count, links.size))
    weight, hi = problem.weight[problem.link_ue], problem.share_hi
    limited = np.flatnonzero(problem.max_ues < of_node.sum(axis=1))
    # Shares are in units of `hi`, and the rate at `hi` is taken out of the cone, to keep its entries near 1.
    part, use = cp.Variable(links.size), cp.Variable(links.size)
    most_mbps = np.minimum(problem.peak_rate_mbps * hi, problem.rate_cap_mbps)
    beta_mbps = problem.beta_mbps[problem.link_node]
    top = beta_mbps + most_mbps
    inside = cp.multiply(beta_mbps / top, part) + cp.multiply(most_mbps / top, use)
    relaxation = cp.Problem(
        cp.Maximize((weight * np.log(top)) @ part - weight @ cp.rel_entr(part, inside)),
        [
            of_ue @ part == 1,
            of_node @ cp.multiply(hi, use) <= problem.budget,
            of_node[limited] @ part <= problem.max_ues[limited],
            use >= cp.multiply(problem.share_lo / hi, part),
            use <= part,
        ],
    )
    # Rounding loses far more than these tolerances do, and tighter ones only cost time.
    tolerances = {"tol_gap_abs": 1e-4 * problem.weight.sum(), "tol_gap_rel": 1e-5, "tol_feas": 1e-5}
    data, chain, inverse = relaxation.get_problem_data(cp.CLARABEL, solver_opts=tolerances)
    solution = chain.solve_via_data(relaxation, data, solver_opts=tolerances)
    if str(solution.status) not in ("Solved", "AlmostSolved"):
        return Answer(solution.solve_time, math.nan, math.nan, "failed")
    relaxation.unpack_results(solution, chain, inverse)
    started = time.perf_counter()
    link = _round(problem, part.value)
    seconds = solution.solve_time + time.perf_counter() - started
    allocation = allocate(problem, link)
    if not allocation.feasible or (link < 0).any():
        return Answer(seconds, math.nan, math.nan)
    # Clarabel minimises. Its dual objective is the bound.
    bound = relaxation.solution.opt_val + solution.obj_val - solution.obj_val_dual
    return Answer(seconds, allocation.utility, gap_of(allocation.utility, bound, problem.weight.sum()))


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
