"""Seat the UEs that no chain of single moves can, by asking their nodes which whole sets they would take."""

import numpy as np

from utmax.arrays import NONE
from utmax.dual.first_prices import prices_from_labels
from utmax.dual.lagrangian import Lagrangian
from utmax.primal.handover_budget import admission_price, has_handover_budget
from utmax.primal.local_search import LocalSearch
from utmax.primal.perturbation import Perturbation
from utmax.state.association import copy_of
from utmax.state.run import Run
from utmax.state.unserved import unserved_worth

_ATTACHED_PENALTY, _OTHER_PENALTY = 1e3, 1e2
_NOISE = 3.0  # on the prices, so that a node wants another set each time
_PRECISION = 1.0  # of a subproblem: coarse, since only served weight counts here
_MOST_MISSES = 30  # in a row: more leave the MILPs less to do, and less time


def insert_unserved(run: Run, local_search: LocalSearch) -> None:
    """Go on for as long as it serves more weight."""
    network, incumbent, random = run.network, run.incumbent, np.random.default_rng(run.options.seed)
    handover_price = admission_price(network) if has_handover_budget(network) else 0.0
    worth, ue = unserved_worth(network, _ATTACHED_PENALTY, _OTHER_PENALTY), network.links["ue"]
    while not incumbent.weights_settled and not run.clock.is_up():
        association, unserved = copy_of(incumbent.best.association), incumbent.best.unserved
        prices = prices_from_labels(
            local_search.label(association, handover_price, worth), 10 * _ATTACHED_PENALTY
        )
        waiting = (association.link == NONE)[ue]
        dual = Lagrangian(network, association, incumbent.unserved_groups, _PRECISION, run.clock.stop)
        dual.set_prices(prices + random.normal(0, _NOISE, prices.size), handover_price)
        dual.solve_nodes(np.unique(network.links["node"][waiting]))

        perturbation, misses = Perturbation(local_search, association, handover_price), 0
        for node in np.unique(network.links["node"][waiting & dual.prices.wanted]).tolist():
            if misses >= _MOST_MISSES or run.clock.is_up():
                break
            misses = 0 if perturbation.perturb(node, dual.prices.wanted) else misses + 1
        incumbent.offer(association)
        run.report("admission")
        if unserved.equals(incumbent.best.unserved):
            return
