"""One OR-Tools min-cost flow, which is exact at β = 0."""

import time

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from benchmarks.solver.answer import Answer
from utmax import Problem, allocate

COST_SCALE = 1e5  # the flow is slower at a finer one; this loses at most 2e-5 for each UE


def solve_by_flow(problem: Problem) -> Answer:
    """UE → node at the cost −ln c, and node → sink by one arc for each seat, dearer with the head count."""
    ues, nodes, links = problem.ue_count, problem.node_count, problem.link_ue.size
    seats = np.minimum(np.bincount(problem.link_node, minlength=nodes), problem.max_ues)
    seats = np.minimum(seats, problem.budget / np.maximum(problem.min_share, 1e-9) + 1e-9).astype(int)
    node = np.arange(nodes).repeat(seats)
    heads = np.arange(node.size) - (np.cumsum(seats) - seats)[node] + 1

    def utility_of_shares(count: np.ndarray) -> np.ndarray:
        return count * np.log(
            np.minimum(problem.budget[node] / np.maximum(count, 1), problem.max_share[node])
        )

    gains = np.concatenate(
        [np.log(problem.peak_rate_mbps), utility_of_shares(heads) - utility_of_shares(heads - 1)]
    )
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        np.concatenate([problem.link_ue, ues + node]),
        np.concatenate([ues + problem.link_node, np.full(node.size, ues + nodes)]),
        np.ones(gains.size, np.int64),
        np.rint(-COST_SCALE * gains).astype(np.int64),
    )
    flow.set_nodes_supplies(np.arange(ues + nodes + 1), np.array([1] * ues + [0] * nodes + [-ues]))
    started = time.perf_counter()
    status = flow.solve()
    seconds = time.perf_counter() - started
    if status != flow.OPTIMAL:
        raise RuntimeError(f"the flow ended as {status}")
    link, used = np.empty(ues, np.int32), np.flatnonzero(flow.flows(np.arange(links)))
    link[problem.link_ue[used]] = used
    return Answer(seconds, allocate(problem, link).utility, 0.0)
