"""The report's picture of shared air: who contends, who starves, and each radio's airtime.

`pages/contention.html` draws it. However large the network, it has a few small graphs around the radios that
fare worst, and for many radios a histogram. The page's script lists them all.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from asra.planning import SchemeTables, air_map
from asra.snapshot import SnapshotTables
from utmax.arrays import Flags, Floats

Indices = NDArray[np.intp]

_MOST_GRAPHS, _RADIOS_IN_GRAPH, _CONTENDERS_NAMED, _NAME_LENGTH = 5, 6, 4, 17
_BINS = 20


class Radio(NamedTuple):
    """As a graph shows it."""

    name: str
    label: str
    x: float
    y: float
    airtime: float
    airtime_before: float
    ues: int
    starves: bool


class Graph(NamedTuple):
    channels: list[str]
    radios: list[Radio]
    lines: list[tuple[Radio, Radio, bool]]
    """Two that contend, and whether that is only assumed."""
    left_out: int
    """Radios that contend with these, and are not drawn."""


@dataclass(frozen=True)
class ContentionPicture:
    """Of the radios that meet another, those that fare worst first."""

    names: list[str]
    channels: list[str]
    ues: Indices
    airtime: Floats
    airtime_before: Floats
    starves: Flags
    starved_before: Flags
    contends: csr_array
    """1 where it is measured, and 2 where it is assumed."""

    def graphs(self) -> list[Graph]:
        return list(islice(self._graphs(), _MOST_GRAPHS))

    def histogram(self) -> list[tuple[int, int]]:
        """For each 5 % of airtime, the radios that starve and the others."""
        place = np.minimum(self.airtime * _BINS, _BINS - 1).astype(np.intp)
        starving, others = (
            np.bincount(place[rows], minlength=_BINS) for rows in (self.starves, ~self.starves)
        )
        return list(zip(starving.tolist(), others.tolist(), strict=True))

    def columns(self) -> dict[str, list[Any]]:
        def contenders(radio: int) -> str:
            others = self._contenders(radio)
            named = ", ".join(self.names[other] for other in others[:_CONTENDERS_NAMED])
            return named + (f" and {more:,} more" if (more := len(others) - _CONTENDERS_NAMED) > 0 else "")

        return {
            "radio": self.names,
            "channel": self.channels,
            "airtime_before": self.airtime_before.round(4).tolist(),
            "airtime_after": self.airtime.round(4).tolist(),
            "state": np.where(self.starves, "starves", "").tolist(),
            "contenders": [contenders(radio) for radio in range(len(self.names))],
        }

    def _contenders(self, radio: int) -> list[int]:
        """Those that take most airtime first."""
        others = self.contends.indices[self.contends.indptr[radio] : self.contends.indptr[radio + 1]]
        return list(others[np.argsort(-self.airtime[others], kind="stable")].tolist())

    def _graphs(self) -> Iterator[Graph]:
        drawn: set[int] = set()
        for first in np.flatnonzero(np.diff(self.contends.indptr)).tolist():
            if first in drawn:
                continue
            group = [first]
            for radio in group:  # grows as it goes: breadth first
                group += [other for other in self._contenders(radio) if other not in group]
                del group[_RADIOS_IN_GRAPH:]
            near = set(self.contends[group].indices.tolist())
            drawn |= near  # or the next graph could be nearly the same
            radios = [self._radio(radio, place / len(group)) for place, radio in enumerate(group)]
            among = np.triu(self.contends[group][:, group].toarray())
            yield Graph(
                list(dict.fromkeys(self.channels[radio] for radio in group)),
                radios,
                [(radios[one], radios[other], among[one, other] == 2) for one, other in np.argwhere(among)],
                len(near - set(group)),
            )

    def _radio(self, radio: int, turn: float) -> Radio:
        """On the unit circle, clockwise from the top. Names differ most often at their ends."""
        name, angle = self.names[radio], 2 * math.pi * turn
        return Radio(
            name,
            name if len(name) <= _NAME_LENGTH else f"{name[:6]}…{name[7 - _NAME_LENGTH :]}",
            round(math.sin(angle), 3),
            round(-math.cos(angle), 3),
            self.airtime[radio],
            self.airtime_before[radio],
            int(self.ues[radio]),
            bool(self.starves[radio]),
        )


def contention_picture(snapshot: SnapshotTables, scheme: SchemeTables) -> ContentionPicture | None:
    """None if no radio meets another."""
    if (air := air_map(snapshot, scheme)) is None:
        return None
    count = len(air.meets)
    ends = np.concatenate([air.contending, air.contending[:, ::-1]]).T
    contends = csr_array((np.tile(1 + air.assumed, 2), tuple(ends)), shape=(count, count))
    starves = _starves(contends, air.airtime_after, air.busy_after)
    worst_first = np.lexsort((air.airtime_after, ~air.busy_after, ~starves))
    shown = worst_first[air.meets[worst_first]]
    nodes = snapshot.nodes.take(np.unique(air.radio_of_node, return_index=True)[1][shown])
    return ContentionPicture(
        names=[
            radio or node for radio, node in zip(nodes.values("radio_id"), nodes.values("id"), strict=True)
        ],
        channels=[
            f"{frequency:g} MHz" if frequency else f"channel {channel:g}"
            for frequency, channel in zip(nodes.values("frequency_mhz"), nodes.values("channel"), strict=True)
        ],
        ues=np.bincount(air.radio_of_node, scheme.nodes.numbers("ues_after"), count).astype(np.intp)[shown],
        airtime=air.airtime_after[shown],
        airtime_before=air.airtime_before[shown],
        starves=starves[shown],
        starved_before=_starves(contends, air.airtime_before, air.busy_before)[shown],
        contends=contends[shown][:, shown],
    )


def _starves(contends: csr_array, airtime: Floats, busy: Flags) -> Flags:
    """It wants more, and has under half of what equal turns with its busy contenders would give it."""
    return np.asarray(busy & (airtime < 0.5 / (1 + contends.sign() @ busy.astype(float))))
