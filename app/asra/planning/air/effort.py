"""The time of one plan on shared air, and how far its fixed problems are solved.

Where radios meet, a fixed problem is only an approximation, and closing its gap would buy nothing. Its solve
ends after a given phase, not after a given time, so that the scheme does not depend on the machine.
"""

import time
from dataclasses import replace
from typing import Protocol

import utmax
from asra.planning.air.fixed import Fixed
from utmax.arrays import Ints

_ROUGH_GAP = 1e-3
_TINY_LINKS = 40  # so few that a bound is solved to the gap asked for
# Parts of the time limit: for one proposal, for one bound, and by when the search and all else must end.
_PROPOSAL_SHARE, _BOUND_SHARE, _SEARCH_SHARE, _TOTAL_SHARE = 0.1, 0.25, 0.75, 0.95


class Cancel(Protocol):
    def is_set(self) -> bool: ...


class Effort:
    def __init__(self, options: utmax.Options, cancel: Cancel | None) -> None:
        self.options, self.cancel = options, cancel
        self.was_cut_short = False
        self._started = time.perf_counter()

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._started

    @property
    def is_cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    def is_over(self) -> bool:
        """Whether the search must end."""
        self.was_cut_short |= self.is_cancelled or self.elapsed_s > _SEARCH_SHARE * self.options.time_limit_s
        return self.was_cut_short

    def propose(self, fixed: Fixed) -> Ints:
        """A good scheme of the fixed problem, as real links."""
        return fixed.real_links(self._solve(fixed, _PROPOSAL_SHARE, ["search"]).link)

    def bound(self, fixed: Fixed) -> utmax.Result:
        closely = fixed.origin.size <= _TINY_LINKS
        return self._solve(fixed, _BOUND_SHARE, None if closely else ["search", "bound"])

    def _solve(self, fixed: Fixed, time_share: float, phases: list[str] | None) -> utmax.Result:
        """Until it has been through these phases, in order; or with none, to the gap asked for."""
        whole_s, stop = self.options.time_limit_s, _Stop(self, phases)
        limit_s = min(time_share * whole_s, max(_TOTAL_SHARE * whole_s - self.elapsed_s, 0.0))
        gap = max(self.options.gap, _ROUGH_GAP) if phases else self.options.gap
        options = replace(self.options, gap=gap, time_limit_s=limit_s)
        return utmax.solve(fixed.problem, options, on_progress=stop.note, cancel=stop)


class _Stop:
    def __init__(self, effort: Effort, phases: list[str] | None) -> None:
        self._effort, self._awaited = effort, phases

    def note(self, point: utmax.TracePoint) -> None:
        if self._awaited and point.phase == self._awaited[0]:
            self._awaited = self._awaited[1:]

    def is_set(self) -> bool:
        return self._awaited == [] or self._effort.is_cancelled
