"""The steps of Generalized Benders Decomposition on one part (Geoffrion, 1972; the paper's section 3.2).

The master's optimum is an upper bound, since every cut holds for every association. Water-filling the
master's association gives a lower bound and new cuts. No association is tried twice, so the bounds meet
after finitely many steps.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from utmax.arrays import NONE, Floats, Ints
from utmax.benders.master import Master, Start
from utmax.benders.mip import Answer, solve_model
from utmax.benders.part import Part
from utmax.model.errors import VerificationError
from utmax.state.association import total_utility
from utmax.state.clock import TimeUpError
from utmax.state.run import Run
from utmax.state.unserved import weigh
from utmax.state.water_filling import INFEASIBLE

# For each unit of weight: a master works in floating point, so its bound is taken as this much higher.
_MASTER_PRECISION = 1e-7


class Decomposition:
    """`link`, the best association so far, gains `gain` over the start. None gains more than `bound`."""

    def __init__(self, run: Run, part: Part, start: Start, *, one_cut: bool) -> None:
        self._run, self._start, self._one_cut = run, start, one_cut
        self.master = Master(run.network, part, start, run.clock.stop, one_cut=one_cut)
        self.link, self.gain, self.bound = start.association.link, 0.0, start.room
        self.start_utility = total_utility(start.association)
        self.unserved = weigh(run.network, self.link == NONE)
        self._seen = {self._key(self.link)}
        weight = run.network.ues["weight"][np.unique(run.network.links["ue"][part.links])].sum()
        self.margin = _MASTER_PRECISION * min(float(weight), run.incumbent.served_weight)

    def is_open(self, tolerance: float = 0.0) -> bool:
        """Whether the bounds are further apart than `tolerance` and the margin, and there is time."""
        return self.bound - self.gain > max(tolerance, 2 * self.margin) and not self._run.clock.is_up()

    def iterate(self, tolerance: float) -> Iterator[None]:
        """Step until the bounds are within `tolerance`. The master skips solutions that gain less."""
        while self.is_open(tolerance):
            self.master.model.cutoff = self.gain + 0.99 * max(tolerance, 2 * self.margin) - self.margin
            answer = self.solve_master()
            self.solve_subproblem_and_cut(answer)
            yield
            if not answer.finished:
                return

    def solve_subproblem_and_cut(self, answer: Answer) -> None:
        """If the cuts would let the master return the same association, rule that out by itself."""
        if answer.values is not None:
            link = self.master.assignment.read(answer.values, self._start.association.link)
            is_new, cuts_before = self.is_new(link), self._run.cuts
            self.evaluate(link, answer.values)
            if answer.finished and (not is_new or self._run.cuts == cuts_before):
                self.master.assignment.exclude(link)

    def solve_master(self, *, relaxed: bool = False) -> Answer:
        """Solve the master as it stands, and take its bound."""
        run, model = self._run, self.master.model
        answer = solve_model(model, run.options, run.clock, relaxed=relaxed)
        run.iterations += 1
        self.bound = min(self.bound, max(answer.bound, model.cutoff, self.gain) + self.margin)
        return answer

    def is_new(self, link: Ints) -> bool:
        return self._key(link) not in self._seen

    def evaluate(self, link: Ints, values: Floats | None = None) -> bool:
        """Water-fill an association, keep it if it is the best, and add its cuts. False if infeasible."""
        self._seen.add(self._key(link))
        gain = self.master.gain_of(link)
        with suppress(TimeUpError):  # the association may still be the best
            if gain == INFEASIBLE:
                self._run.cuts += self.master.assignment.cut_off_overloads(link)
            if gain > INFEASIBLE or not self._one_cut:
                self._run.cuts += self.master.add_cuts(link, None if self._one_cut else values)
        if gain == INFEASIBLE or not weigh(self._run.network, link == NONE).equals(self.unserved):
            return False
        if gain > self.bound + self.margin and math.isfinite(self.bound):
            raise VerificationError(f"a scheme gains {gain}, above the master's bound of {self.bound}")
        if gain > self.gain:
            self.link, self.gain = link, gain
        return True

    def _key(self, link: Ints) -> bytes:
        changed = np.flatnonzero(link != self._start.association.link)
        return np.append(changed, link[changed]).tobytes()
