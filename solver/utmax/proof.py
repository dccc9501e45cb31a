"""Bring scheme and bound together, in rounds of rising effort, for the weights that are served now."""

from collections.abc import Callable

import numpy as np

from utmax.bench import unserved_worth
from utmax.benders.closing import close_parts
from utmax.benders.core import split_core
from utmax.bound.descent import Descent
from utmax.bound.dual import Dual
from utmax.bound.start import prices_from_labels
from utmax.run import Run
from utmax.search.chains import Search
from utmax.search.climber import Climber
from utmax.search.kicks import Kicker
from utmax.search.rationing import spend_handovers
from utmax.seating import seat

_BENCH_PENALTIES = (1.0, 3.0, 10.0, 30.0)
_WIDEST_MARGIN = 2.0
_FINEST_GAIN = 1e-7
_NUDGES, _BIDS = 6, 30  # steps between two looks at the progress
_GOOD_PROGRESS = 0.75  # the part of the excess that may be left after them
_KICKS = 30
_HEADROOM = 1.05  # on the price of a handover, so that kicks find some to spare
_FIRST_PART_LINKS = 100
_ROOM_PER_PART_LINK = 0.002


class Proof:
    """Prices steer the search to the nodes that could do better, and better schemes steer the prices."""

    def __init__(self, run: Run, climber: Climber, handover_price: float, search: Search | None) -> None:
        """`search` is the climber's last, if that ended on the best scheme and everyone is served."""
        self._run, self._climber = run, climber
        seating = seat(run.network, run.ledger.best.link) if search is None else search.seating
        self._dual = Dual(run.network, seating, run.ledger.quotas, self._precision(), run.clock.stop)
        if search is None:
            self._start_prices(handover_price)
        else:
            self._dual.set_prices(prices_from_labels(search, _WIDEST_MARGIN), handover_price)
            self._dual.evaluate()
        self._descent = Descent(self._dual)
        self._record()

    def close_gap(self) -> None:
        """Work until the gap is met, the time is up, nothing more can be done, or more weight is served."""
        self._while_it_pays(self._descent.nudge, _NUDGES)
        part_links = _FIRST_PART_LINKS
        while not self._is_over():
            excess = self._run.ledger.excess
            if self._kick():
                self._while_it_pays(self._descent.nudge, _NUDGES)
            if self._close_core(part_links):
                return
            self._descend(self._descent.auction, _BIDS)
            self._run.report("bound")
            if self._run.ledger.excess > _GOOD_PROGRESS * excess:
                part_links *= 2
                self._climber.min_gain = max(self._climber.min_gain / 3, _FINEST_GAIN)

    def _is_over(self) -> bool:
        return self._run.is_over() or not self._dual.benched.equals(self._run.ledger.best.benched)

    def _precision(self) -> float:
        return 0.1 * self._run.ledger.allowance / len(self._run.network.nodes)

    def _record(self) -> None:
        self._run.ledger.tighten(self._descent.bound, self._dual.benched)

    def _start_prices(self, handover_price: float) -> None:
        """From the search's labels. What an unserved UE is worth is not known, so a few values are tried."""
        dual, climber, starts = self._dual, self._climber, []
        for penalty in _BENCH_PENALTIES if any(dual.benched) else _BENCH_PENALTIES[-1:]:
            worth = unserved_worth(dual.network, penalty * (1 + all(dual.benched)), penalty)
            prices = prices_from_labels(climber.label(dual.seating, handover_price, worth), _WIDEST_MARGIN)
            dual.set_prices(prices, handover_price)
            starts.append((dual.evaluate(), prices))
        bound, prices = min(starts, key=lambda start: start[0])
        if bound < dual.bound:
            dual.set_prices(prices, handover_price)
            dual.evaluate()

    def _while_it_pays(self, step: Callable[[], None], steps: int) -> None:
        run, excess = self._run, np.inf
        while not self._is_over() and run.ledger.excess < _GOOD_PROGRESS * excess:
            excess = run.ledger.excess
            self._descend(step, steps)
        run.report("bound")

    def _descend(self, step: Callable[[], None], steps: int) -> None:
        for _ in range(steps):
            if self._is_over():
                return
            step()
            self._run.iterations += 1
            self._record()

    def _kick(self) -> bool:
        """Give the most discontented nodes the sets that they want. Returns whether that gained."""
        run, dual = self._run, self._dual
        seating, price = seat(run.network, run.ledger.best.link), _HEADROOM * float(dual.prices.handover[0])
        kicker, verdicts = Kicker(self._climber, seating, price), dual.prices.verdicts
        slack = np.where(verdicts["changes"] > 0, verdicts["slack"], 0.0)
        misses = 0
        for node in np.argsort(-slack, kind="stable")[: np.count_nonzero(slack > dual.precision)].tolist():
            if misses >= _KICKS or run.clock.is_up():
                break
            misses = 0 if kicker.kick(node, dual.prices.wanted) else misses + 1
        if price:
            spend_handovers(self._climber, seating, price / _HEADROOM)
        gained = run.ledger.offer(seating) and not np.array_equal(seating.link, dual.seating.link)
        run.report("search")
        self._follow_best()
        return gained

    def _close_core(self, part_links: int) -> bool:
        """Run Benders on the parts of at most this size. Returns whether no larger one is left."""
        run, dual = self._run, self._dual
        room = self._descent.bound - run.ledger.best.utility
        # With more room than this, too many links stay in doubt for any part to be small.
        hopeless = room > _ROOM_PER_PART_LINK * part_links and run.network.links.size > part_links
        if self._is_over() or hopeless:
            return False
        self._descent.restore()
        parts = split_core(dual, dual.losses())
        if not run.clock.is_up():
            close_parts(run, dual, parts, part_links)
            self._follow_best()
        return all(part.links.size <= part_links for part, _ in parts)

    def _follow_best(self) -> None:
        best, dual = self._run.ledger.best, self._dual
        if not self._is_over() and not np.array_equal(best.link, dual.seating.link):
            dual.seating = seat(dual.network, best.link)
            self._descent.restore()
