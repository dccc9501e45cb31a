"""The `auto` algorithm: a local search finds the scheme, prices prove it, and Benders closes the rest."""

from functools import partial

import numpy as np

from utmax.admission.insertion import insert_unserved
from utmax.admission.served_weight import settle_weights
from utmax.algorithms.gap_closing import GapClosing
from utmax.arrays import NONE
from utmax.dual.node_prices import priced_association
from utmax.primal.chains import Search
from utmax.primal.handover_budget import has_handover_budget, price_handovers, serve_with_few_handovers
from utmax.primal.local_search import LocalSearch
from utmax.state.association import Association, associate
from utmax.state.run import Run

_ADMISSION_SHARE = 0.6  # of the time limit, so that unproved weights still leave time for a good scheme
_OVERLOAD = 0.01  # of the UEs; where there is room for all, the prices leave out far fewer
_COARSE_GAIN, _USUAL_GAIN, _FINE_GAIN = 1e-2, 1e-3, 1e-6


def solve_auto(run: Run) -> None:
    """Every stage keeps a feasible scheme and a valid bound, and is skipped once the gap is met."""
    network, incumbent, budgeted = run.network, run.incumbent, has_handover_budget(run.network)
    local_search = LocalSearch(
        network, run.clock.stop, min_gain=min(max(10 * run.options.gap, _FINE_GAIN), _USUAL_GAIN)
    )
    polish = partial(serve_with_few_handovers if budgeted else _improve, local_search)

    association = associate(
        network, incumbent.best.link if budgeted else priced_association(network, run.clock.stop)
    )
    incumbent.offer(association)
    run.report("prices")
    if run.clock.is_up():
        return
    search = polish(association)
    incumbent.offer(association)
    run.report("search")

    insert = partial(insert_unserved, run, local_search)
    region = settle_weights(run, polish, insert, _ADMISSION_SHARE * run.clock.limit_s)
    while not run.clock.is_up():
        handover_price = 0.0
        if budgeted:
            association, handover_price = price_handovers(
                local_search, associate(network, incumbent.best.link), run.clock
            )
            incumbent.offer(association)
            run.report("search")
        unserved = incumbent.best.unserved
        if not run.is_over():
            # While everyone is served, the last search has the labels that the first prices come from.
            fresh = (
                not budgeted and not any(unserved) and np.array_equal(association.link, incumbent.best.link)
            )
            GapClosing(run, local_search, handover_price, search if fresh else None).close_gap()
        region.prove()
        if unserved.equals(incumbent.best.unserved):
            return


def _improve(local_search: LocalSearch, association: Association) -> Search:
    """Large gains go first where they would undo many small ones: in a fine search, and under overload."""
    if local_search.min_gain < _USUAL_GAIN or np.mean(association.link == NONE) > _OVERLOAD:
        local_search.improve(association, min_gain=_COARSE_GAIN)
    return local_search.improve(association)
