"""The throughput of moved stations, as measured before and after, beside what was predicted."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from asra.schema import Handover
from asra.steering.steps import Result

_ROUNDS_TO_WAIT = 5


class Comparison(NamedTuple):
    """The prediction is in the handover."""

    handover: Handover
    before_mbps: float
    after_mbps: float


class Comparisons:
    """Before is the last window on the old access point, and after is the first on the new one."""

    def __init__(self) -> None:
        self._before_mbps: dict[str, float] = {}
        self._waiting: dict[str, tuple[Handover, float, int]] = {}

    def add(self, moves: Iterable[tuple[Handover, Result]], throughput_mbps: Mapping[str, float]) -> None:
        for handover, result in moves:
            before_mbps = self._before_mbps.pop(handover.ue, throughput_mbps.get(handover.ue))
            if before_mbps is not None and result == "pending":
                self._before_mbps[handover.ue] = before_mbps
            elif before_mbps is not None and result == "done":
                self._waiting[handover.ue] = handover, before_mbps, _ROUNDS_TO_WAIT

    def complete(self, serving: Mapping[str, str], throughput_mbps: Mapping[str, float]) -> list[Comparison]:
        """Those that this reading completes. A station that has gone elsewhere is given up."""
        complete, waiting = [], {}
        for ue, (handover, before_mbps, rounds) in self._waiting.items():
            if serving.get(ue) == handover.to and ue in throughput_mbps:
                complete.append(Comparison(handover, before_mbps, throughput_mbps[ue]))
            elif rounds:
                waiting[ue] = handover, before_mbps, rounds - 1
        self._waiting = waiting
        return complete
