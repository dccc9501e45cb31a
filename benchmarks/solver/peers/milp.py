"""SCIP on a MILP, with APs indexed by head count and Benders cuts for base stations."""

import numpy as np
from pyscipopt import Model, quicksum

from benchmarks.solver.answer import Answer, gap_of
from utmax import Problem, allocate

GAP = 1e-6
TIME_LIMIT_S = 300
SEED_PRICES = np.geomspace(4, 64, 13)  # a price is near the number of UEs on the cell


class _Milp:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, Model()
        self.model.hideOutput()
        self.model.setParam("limits/absgap", 0.5 * GAP * problem.ue_count)
        self.model.setMaximize()
        self.taken = [self.model.addVar(vtype="B") for _ in problem.link_ue]
        for ue in range(problem.ue_count):
            self.model.addCons(
                quicksum(self.taken[link] for link in np.flatnonzero(problem.link_ue == ue)) == 1
            )
        self.estimates = {}
        for node in np.unique(problem.link_node):
            links = np.flatnonzero(problem.link_node == node)
            if problem.round_robin[node]:
                self._add_head_counts(node, links)
            else:
                self.estimates[node] = self.model.addVar(lb=None, obj=1)
                for price in (1e-9, *SEED_PRICES):
                    self.add_cut(node, price)

    def _add_head_counts(self, node: int, links: np.ndarray) -> None:
        problem, model = self.problem, self.model
        counts, parts = [], []
        for heads in range(1, min(problem.max_ues[node], links.size) + 1):
            share = min(problem.budget[node] / heads, problem.max_share[node])
            utility = np.log(problem.beta_mbps[node] + problem.peak_rate_mbps[links] * share)
            counts.append(model.addVar(vtype="B"))
            parts.append([model.addVar(ub=1, obj=value) for value in utility])
            model.addCons(quicksum(parts[-1]) == heads * counts[-1])
            for part in parts[-1]:
                model.addCons(part <= counts[-1])
        model.addCons(quicksum(counts) <= 1)
        for link, own in zip(links, zip(*parts, strict=True), strict=True):
            model.addCons(quicksum(own) == self.taken[link])

    def add_cut(self, node: int, price: float) -> None:
        problem = self.problem
        links = np.flatnonzero(problem.link_node == node)
        peak, beta = problem.peak_rate_mbps[links], problem.beta_mbps[node]
        share = np.clip(1 / price - beta / peak, problem.share_lo[links], problem.share_hi[links])
        worths = np.log(beta + peak * share) - price * share
        served = quicksum(worth * self.taken[link] for worth, link in zip(worths, links, strict=True))
        self.model.addCons(self.estimates[node] <= price * problem.budget[node] + served)


def solve_by_milp(problem: Problem) -> Answer:
    """Solve, cut at each cell's true price, and solve again from the last scheme, until the bounds meet."""
    milp, seconds, utility, bound = _Milp(problem), 0.0, -np.inf, np.inf
    while gap_of(utility, bound, problem.ue_count) > GAP and seconds < TIME_LIMIT_S:
        milp.model.setParam("limits/time", TIME_LIMIT_S - seconds)
        milp.model.optimize()
        seconds, bound = seconds + milp.model.getSolvingTime(), min(bound, milp.model.getDualbound())
        if not milp.model.getNSols():
            break
        used = np.flatnonzero([milp.model.getVal(taken) > 0.5 for taken in milp.taken])
        link = used[np.argsort(problem.link_ue[used])]
        allocation = allocate(problem, link)
        utility = max(utility, allocation.utility)
        milp.model.freeTransform()
        # The price is the marginal utility of any UE that is above its least share.
        marginal = problem.peak_rate_mbps[link] / (
            problem.beta_mbps[problem.link_node[link]] + allocation.rate_mbps
        )
        for node in milp.estimates:
            milp.add_cut(node, marginal[problem.link_node[link] == node].max(initial=1e-9))
    return Answer(seconds, utility, gap_of(utility, bound, problem.ue_count))
