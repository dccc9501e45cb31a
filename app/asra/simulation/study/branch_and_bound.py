"""The paper's B&B baseline: P1 handed whole to SCIP as a convex MINLP. It needs the `study` extra.

A round-robin node whose UEs are alike is indexed by head count, which makes its utility linear. That
solves faster than tying the shares to one level, which only the other such nodes get.
"""

import math
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMEMPHASIS, Model, log, quicksum

from utmax import Problem, allocate
from utmax.arrays import NONE, Ints
from utmax.model.problem import SHARE_TOLERANCE

# What the logarithm holds while its UE is on a node that is indexed by head count. It cancels out.
_PLACEHOLDER_MBPS = 10.0
_LEAST_ARGUMENT_MBPS = 1e-9


@dataclass(frozen=True, kw_only=True)
class BranchAndBoundResult:
    """`link` and `node` are by UE, -1 if unserved. With no scheme in time, all are, and `utility` is -inf.

    `utility` is the association's own, recomputed by `utmax.allocate`. The times include building the model.
    """

    link: Ints
    node: Ints
    utility: float
    upper_bound: float
    closed: bool
    seconds: float
    cpu_seconds: float


def solve_by_branch_and_bound(
    problem: Problem, *, gap: float = 1e-4, time_limit_s: float = 60.0
) -> BranchAndBoundResult:
    """`gap` is the product's. As in P1, every UE that has a usable link must be served, or ValueError."""
    started, cpu_started = time.perf_counter(), time.process_time()
    p1 = _P1(problem)
    model = p1.model
    served_weight = problem.weight[np.unique(problem.link_ue[problem.usable])].sum()
    # By default SCIP spends four fifths of its time on heuristics that so small a problem does not need.
    model.setEmphasis(SCIP_PARAMEMPHASIS.EASYCIP)
    model.setParam("nlp/disable", True)
    model.setParam("limits/absgap", served_weight * math.log1p(gap))
    model.setParam("limits/time", time_limit_s)
    model.optimize()
    if model.getStatus() == "userinterrupt":
        raise KeyboardInterrupt
    if model.getStatus() == "infeasible":
        raise ValueError("P1 serves every UE, and this network is overloaded")
    link = np.full(problem.ue_count, NONE, np.int32)
    if found := model.getNSols() > 0:
        taken = [index for index, variable in p1.taken.items() if model.getVal(variable) > 0.5]
        link[problem.link_ue[taken]] = taken
    return BranchAndBoundResult(
        link=link,
        node=np.append(problem.link_node, np.int32(NONE))[link],
        utility=allocate(problem, link).utility if found else -math.inf,
        upper_bound=model.getDualbound(),
        closed=model.getStatus() in ("optimal", "gaplimit"),
        seconds=time.perf_counter() - started,
        cpu_seconds=time.process_time() - cpu_started,
    )


class _P1:
    """`taken` and `share` are the paper's x and y, by link."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, Model()
        self.model.hideOutput()
        links = np.flatnonzero(problem.usable).tolist()
        self.taken = {link: self.model.addVar(vtype="B") for link in links}
        self.share: dict[int, Any] = {}
        # A guarantee above the demand fixes the share, so the rate is linear in the share either way.
        self.slope_mbps = np.minimum(problem.peak_rate_mbps, problem.rate_cap_mbps / problem.share_hi)
        self.weight = problem.weight[problem.link_ue]
        self.beta_mbps = problem.beta_mbps[problem.link_node]
        utility = quicksum(self.weight[link] * problem.net_bonus[link] * self.taken[link] for link in links)
        for node, its in _grouped(links, problem.link_node).items():
            alike = np.ptp(self.weight[its]) == np.ptp(problem.share_hi[its]) == 0
            if problem.round_robin[node] and alike:
                utility += self._add_head_counts(node, its)
            else:
                self._add_shares(node, its)
        for its in _grouped(links, problem.link_ue).values():
            utility += self._add_ue(its)
        if problem.max_handovers is not None:
            moves = quicksum(self.taken[link] for link in links if problem.chosen[link])
            self.model.addCons(moves <= problem.max_handovers)
        self.model.setObjective(utility, "maximize")

    def _add_head_counts(self, node: int, links: list[int]) -> Any:
        """Choose the node's head count, and that many seats at its share. Returns the node's utility."""
        problem, model = self.problem, self.model
        has_count, seats_of, utility = [], defaultdict(list), []
        for count in range(1, min(len(links), problem.max_ues[node]) + 1):
            share = min(problem.budget[node] / count, problem.share_hi[links[0]])
            fitting = [link for link in links if share >= problem.share_lo[link] - SHARE_TOLERANCE]
            has_count.append(model.addVar(vtype="B"))
            for link in fitting:
                seats_of[link].append(seat := model.addVar(ub=1))
                model.addCons(seat <= has_count[-1])
                worth = math.log(self.beta_mbps[link] + self.slope_mbps[link] * share)
                utility.append(self.weight[link] * worth * seat)
            model.addCons(quicksum(seats_of[link][-1] for link in fitting) == count * has_count[-1])
        model.addCons(quicksum(has_count) <= 1)
        for link in links:
            model.addCons(quicksum(seats_of[link]) == self.taken[link])
        return quicksum(utility)

    def _add_shares(self, node: int, links: list[int]) -> None:
        problem, model = self.problem, self.model
        for link in links:
            self.share[link] = model.addVar(ub=problem.share_hi[link])
            model.addCons(self.share[link] >= problem.share_lo[link] * self.taken[link])
            model.addCons(self.share[link] <= problem.share_hi[link] * self.taken[link])
        model.addCons(quicksum(self.share[link] for link in links) <= problem.budget[node])
        model.addCons(quicksum(self.taken[link] for link in links) <= problem.max_ues[node])
        if problem.round_robin[node]:
            self._tie_to_one_level(links)

    def _tie_to_one_level(self, links: list[int]) -> None:
        """share = min(weight·level, hi) on each link taken. The objective raises the level."""
        model, hi = self.model, self.problem.share_hi
        highest = (hi[links] / self.weight[links]).max()
        level = model.addVar(ub=highest)
        for link in links:
            share, weight, capped = self.share[link], self.weight[link], model.addVar(vtype="B")
            model.addCons(share <= weight * level)
            model.addCons(share >= hi[link] * capped)
            model.addCons(share >= weight * (level - highest * (1 - self.taken[link] + capped)))

    def _add_ue(self, links: list[int]) -> Any:
        """One link, and one logarithm over all its links that have shares. Returns the utility of those."""
        model = self.model
        model.addCons(quicksum(self.taken[link] for link in links) == 1)
        shared = [link for link in links if link in self.share]
        if not shared:
            return 0
        elsewhere = 1 - quicksum(self.taken[link] for link in shared)
        beta_plus_rate = quicksum(
            self.beta_mbps[link] * self.taken[link] + self.slope_mbps[link] * self.share[link]
            for link in shared
        )
        argument, logarithm = model.addVar(lb=_LEAST_ARGUMENT_MBPS), model.addVar(lb=None)
        model.addCons(argument == beta_plus_rate + _PLACEHOLDER_MBPS * elsewhere)
        model.addCons(logarithm <= log(argument))
        return self.weight[links[0]] * (logarithm - math.log(_PLACEHOLDER_MBPS) * elsewhere)


def _grouped(links: list[int], owner: Ints) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for link in links:
        groups[int(owner[link])].append(link)
    return groups
