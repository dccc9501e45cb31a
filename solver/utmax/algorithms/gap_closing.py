"""Bring scheme and bound together, in rounds of rising effort, for the weights that are served now."""

from collections.abc import Callable

import numpy as np

from utmax.benders.closing import close_parts
from utmax.benders.link_fixing import fix_links
from utmax.dual.lagrangian import Lagrangian
from utmax.dual.subgradient import Subgradient
from utmax.primal.handover_budget import spend_handovers
from utmax.primal.local_search import LocalSearch
from utmax.primal.perturbation import Perturbation
from utmax.state.association import Association, copy_of
from utmax.state.incumbent import OPTIMAL_GAP
from utmax.state.run import Run

_FINEST_GAIN = 1e-7  # of a chain; below it the search would chase rounding
_POLYAK_STEPS, _RPROP_STEPS = 6, 30  # steps between two looks at the progress
_GOOD_PROGRESS = 0.75  # the part of the excess that may be left after them
_MOST_FAILED_PERTURBATIONS = 30  # in a row: more find a little more, and delay the prices
_HEADROOM = 1.05  # on the price of a handover, so that perturbations find some to spare
_FIRST_PART_LINKS = 100  # the largest part that Benders gets at first; it doubles at each stall
_ROOM_PER_PART_LINK = 0.002  # fixing links costs a subproblem for each, so it waits for a bound this near


def lagrangian_of(run: Run, association: Association) -> Lagrangian:
    """For the weights served now, with each node solved to its share of a tenth of the gap."""
    precision = 0.1 * run.incumbent.allowance / run.network.nodes.size
    return Lagrangian(run.network, association, run.incumbent.unserved_groups, precision, run.clock.stop)


class GapClosing:
    """Prices steer the search to the nodes that could do better, and better schemes steer the prices."""

    def __init__(self, run: Run, local_search: LocalSearch, subgradient: Subgradient) -> None:
        self._run, self._local_search = run, local_search
        self._dual, self._subgradient = subgradient.dual, subgradient
        self._record()
        self._follow_best()

    def close_gap(self) -> None:
        """Work until the gap is met, the time is up, nothing more can be done, or more weight is served."""
        self._while_it_pays(self._subgradient.polyak_step, _POLYAK_STEPS)
        # Prices seldom prove `optimal` alone. For a wider gap, Benders waits until they stall.
        part_links, needs_benders = _FIRST_PART_LINKS, self._run.options.gap <= OPTIMAL_GAP
        while not self._is_over():
            excess = self._run.incumbent.excess
            if self._perturb():
                self._while_it_pays(self._subgradient.polyak_step, _POLYAK_STEPS)
            if needs_benders and self._run_benders(part_links):
                return
            self._descend(self._subgradient.rprop_step, _RPROP_STEPS)
            self._run.report("bound")
            if self._run.incumbent.excess > _GOOD_PROGRESS * excess:
                part_links, needs_benders = 2 * part_links, True
                self._local_search.min_gain = max(self._local_search.min_gain / 3, _FINEST_GAIN)

    def _is_over(self) -> bool:
        return self._run.is_over() or not self._dual.unserved.equals(self._run.incumbent.best.unserved)

    def _record(self) -> None:
        self._run.incumbent.tighten_by_prices(self._subgradient.best, self._dual.unserved)

    def _while_it_pays(self, step: Callable[[], None], steps: int) -> None:
        run, excess = self._run, np.inf
        while not self._is_over() and run.incumbent.excess < _GOOD_PROGRESS * excess:
            excess = run.incumbent.excess
            self._descend(step, steps)
        run.report("bound")

    def _descend(self, step: Callable[[], None], steps: int) -> None:
        for _ in range(steps):
            if self._is_over():
                return
            step()
            self._run.iterations += 1
            self._record()

    def _perturb(self) -> bool:
        """Give the most discontented nodes the sets that they want. Returns whether that gained."""
        run, dual = self._run, self._dual
        association, price = (
            copy_of(run.incumbent.best.association),
            _HEADROOM * float(dual.prices.handover[0]),
        )
        perturbation, solutions = Perturbation(self._local_search, association, price), dual.prices.solutions
        slack = np.where(solutions["changes"] > 0, solutions["slack"], 0.0)
        misses = 0
        for node in np.argsort(-slack, kind="stable")[: np.count_nonzero(slack > dual.precision)].tolist():
            if misses >= _MOST_FAILED_PERTURBATIONS or run.clock.is_up():
                break
            misses = 0 if perturbation.perturb(node, dual.prices.wanted) else misses + 1
        if price:
            spend_handovers(self._local_search, association, price / _HEADROOM)
        gained = run.incumbent.offer(association) and not np.array_equal(
            association.link, dual.association.link
        )
        run.report("search")
        self._follow_best()
        return gained

    def _run_benders(self, part_links: int) -> bool:
        """Run Benders on the parts of at most this size. Returns whether no larger one is left."""
        run, dual = self._run, self._dual
        room = self._subgradient.best.bound - run.incumbent.best.utility
        # With more room than this, too many links stay in doubt for any part to be small.
        hopeless = room > _ROOM_PER_PART_LINK * part_links and run.network.links.size > part_links
        if self._is_over() or hopeless:
            return False
        self._subgradient.restore()
        parts = fix_links(dual, dual.losses())
        if not run.clock.is_up():
            close_parts(run, dual, parts, part_links)
            self._follow_best()
        return all(part.links.size <= part_links for part, _ in parts)

    def _follow_best(self) -> None:
        best, dual = self._run.incumbent.best, self._dual
        if not self._is_over() and not np.array_equal(best.link, dual.association.link):
            dual.association = copy_of(best.association)
            self._subgradient.restore()
