"""The part of a scheme that one UE's move can change."""

import numpy as np

import utmax
from utmax.arrays import NONE, Ints


class Neighbourhood:
    """The nodes that the UE has links to, and the UEs that the scheme puts on them.

    Trying a move on this small problem costs the same in a city as in a room.
    """

    def __init__(self, problem: utmax.Problem, link: Ints, ue: int, *, equal_shares: bool) -> None:
        own = problem.link_ue == ue
        nodes = np.sort(problem.link_node[own])
        taken = link[link != NONE]
        kept = own.copy()
        kept[taken[np.isin(problem.link_node[taken], nodes)]] = True
        self._links = links = np.flatnonzero(kept)
        ues, link_ue = np.unique(problem.link_ue[links], return_inverse=True)
        self._problem = utmax.Problem(
            link_ue,
            np.searchsorted(nodes, problem.link_node[links]),
            problem.peak_rate_mbps[links],
            bonus=problem.net_bonus[links],
            weight=problem.weight[ues],
            demand_mbps=problem.demand_mbps[ues],
            min_rate_mbps=problem.min_rate_mbps[ues],
            budget=problem.budget[nodes],
            beta_mbps=problem.beta_mbps[nodes],
            min_share=problem.min_share[nodes],
            max_share=problem.max_share[nodes],
            max_ues=problem.max_ues[nodes],
            round_robin=problem.round_robin[nodes] | equal_shares,
        )
        self._ue = np.searchsorted(ues, ue)
        self._link = np.where(link[ues] == NONE, NONE, np.searchsorted(links, link[ues])).astype(np.int32)
        self._utility = utmax.allocate(self._problem, self._link).utility

    def try_link(self, candidate: int) -> tuple[float, float] | None:
        """The UE's rate on this link and the change in utility, or None if the node cannot take it."""
        link = self._link.copy()
        link[self._ue] = np.searchsorted(self._links, candidate)
        allocation = utmax.allocate(self._problem, link)
        if not allocation.feasible:
            return None
        return float(allocation.rate_mbps[self._ue]), allocation.utility - self._utility
