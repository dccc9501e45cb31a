"""What the stages of one solve share, and the record that they leave."""

import math
from collections import defaultdict
from collections.abc import Callable

from utmax.model.options import Options
from utmax.model.result import Phase, TracePoint
from utmax.state.clock import Clock
from utmax.state.incumbent import Incumbent
from utmax.state.network import Network, Origin
from utmax.state.unserved import UnservedWeight

OnProgress = Callable[[TracePoint], None]


def gap_between(utility: float, upper_bound: float, served_weight: float) -> float:
    """exp((upper_bound − utility) / served weight) − 1, kept finite. It is 0 if nobody is served."""
    if served_weight <= 0:
        return 0.0
    return math.expm1(min(max(upper_bound - utility, 0.0) / served_weight, 700.0))


class Run:
    """Stages offer schemes and bounds to `incumbent`, watch `clock`, and call `report` after each step."""

    def __init__(
        self, network: Network, origin: Origin, options: Options, clock: Clock, on_progress: OnProgress | None
    ) -> None:
        self.network, self.origin, self.options, self.clock = network, origin, options, clock
        self.incumbent = Incumbent(network, options.gap)
        self.iterations = self.cuts = 0
        self._on_progress = on_progress
        self._points: list[tuple[TracePoint, UnservedWeight]] = []
        self._reported_s = clock.elapsed_s
        self.phase_seconds: dict[str, float] = defaultdict(float, setup=self._reported_s)

    def is_over(self) -> bool:
        """Whether the gap asked for is met, or the time is up."""
        return self.incumbent.excess <= 0 or self.clock.is_up()

    def book_time(self, phase: str) -> None:
        """Count the time since the last call towards `phase`."""
        now_s = self.clock.elapsed_s
        self.phase_seconds[phase] += now_s - self._reported_s
        self._reported_s = now_s

    def report(self, phase: Phase) -> None:
        """Add both bounds to the trace, and pass them on to the caller."""
        self.book_time(phase)
        incumbent, unit = self.incumbent, self.origin.weight_unit
        lower = incumbent.answer.utility
        gap = gap_between(lower, incumbent.upper, incumbent.served_weight)
        point = TracePoint(self._reported_s, phase, lower * unit, incumbent.upper * unit, gap)
        self._points.append((point, incumbent.best.unserved))
        if self._on_progress is not None:
            self._on_progress(point)

    def trace(self) -> list[TracePoint]:
        """The points so far, without the bounds that were found for other served weights."""
        final = self.incumbent.best.unserved
        return [
            point if unserved.equals(final) else TracePoint(point.seconds, point.phase, None, None, None)
            for point, unserved in self._points
        ]
