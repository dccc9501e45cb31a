"""The stages of `auto` where the UEs are of one size: chains of moves, whose labels are the first prices."""

import numpy as np

from utmax.admission.insertion import insert_unserved
from utmax.algorithms.gap_closing import GapClosing, lagrangian_of
from utmax.algorithms.relaxing import Relaxation
from utmax.arrays import NONE
from utmax.dual.first_prices import prices_from_labels
from utmax.dual.lagrangian import Lagrangian
from utmax.dual.subgradient import Subgradient
from utmax.primal.chains import Search
from utmax.primal.handover_budget import has_handover_budget, price_handovers, serve_with_few_handovers
from utmax.primal.local_search import LocalSearch
from utmax.state.association import Association, associate, copy_of
from utmax.state.run import Run
from utmax.state.unserved import unserved_worth

_OVERLOAD = 0.01  # of the UEs
_COARSE_GAIN, _USUAL_GAIN, _FINE_GAIN = 1e-2, 1e-3, 1e-6  # the least that a chain must gain: finer is slower
_UNSERVED_PENALTIES = (1.0, 3.0, 10.0, 30.0)
_WIDEST_MARGIN = 2.0


def chain_search(run: Run) -> LocalSearch:
    """A search as fine as the gap needs."""
    min_gain = min(max(10 * run.options.gap, _FINE_GAIN), _USUAL_GAIN)
    return LocalSearch(run.network, run.clock.stop, min_gain)


class ChainStages:
    def __init__(self, run: Run, relaxation: Relaxation) -> None:
        self._run, self._relaxation, self._local_search = run, relaxation, chain_search(run)
        self._budgeted = has_handover_budget(run.network)
        self._last: Search | None = None

    def search(self) -> None:
        """From the rounding. Under a handover limit, from the present association, to serve the most."""
        run = self._run
        start = self._relaxation.rounding
        if self._budgeted:
            start = associate(run.network, run.network.ues["present"].copy())
        self._last = self.polish(start)
        run.incumbent.offer(start)
        run.report("search")

    def polish(self, association: Association) -> Search:
        """Large gains go first where they would undo many small ones: in a fine search, and in overload."""
        search, self._last = self._local_search, None
        if self._budgeted:
            return serve_with_few_handovers(search, association)
        if search.min_gain < _USUAL_GAIN or np.mean(association.link == NONE) > _OVERLOAD:
            search.improve(association, min_gain=_COARSE_GAIN)
        return search.improve(association)

    def insert_unserved(self) -> None:
        insert_unserved(self._run, self._local_search)

    def close_gap(self) -> None:
        run, handover_price = self._run, 0.0
        if self._budgeted:
            start = copy_of(run.incumbent.best.association)
            association, handover_price = price_handovers(self._local_search, start, run.clock)
            run.incumbent.offer(association)
            run.report("search")
        if not run.is_over():
            GapClosing(run, self._local_search, Subgradient(self._first_bound(handover_price))).close_gap()

    def _first_bound(self, handover_price: float) -> Lagrangian:
        """At the prices that the labels give. What an unserved UE is worth is unknown, so a few are tried."""
        run, best, last = self._run, self._run.incumbent.best, self._last
        self._last = None
        if last and not (self._budgeted or any(best.unserved)) and (last.association.link == best.link).all():
            dual = lagrangian_of(run, last.association)
            dual.set_prices(prices_from_labels(last, _WIDEST_MARGIN), 0.0)
            dual.evaluate()
            return dual
        dual, starts = lagrangian_of(run, copy_of(best.association)), []
        for penalty in _UNSERVED_PENALTIES if any(best.unserved) else _UNSERVED_PENALTIES[-1:]:
            worth = unserved_worth(run.network, penalty * (1 + all(best.unserved)), penalty)
            labelled = self._local_search.label(dual.association, handover_price, worth)
            dual.set_prices(prices_from_labels(labelled, _WIDEST_MARGIN), handover_price)
            starts.append((dual.evaluate(), dual.prices.ue.copy()))
        bound, prices = min(starts, key=lambda start: start[0])
        if bound < dual.bound:
            dual.set_prices(prices, handover_price)
            dual.evaluate()
        return dual
