"""SCIP on the whole MINLP: the paper's B&B, as `asra study` runs it."""

from asra.simulation.study.branch_and_bound import solve_by_branch_and_bound
from benchmarks.solver.answer import Answer, gap_of
from utmax import Problem


def solve_by_minlp(problem: Problem) -> Answer:
    found = solve_by_branch_and_bound(problem, gap=1e-6, time_limit_s=300)
    return Answer(found.seconds, found.utility, gap_of(found.utility, found.upper_bound, problem.ue_count))
