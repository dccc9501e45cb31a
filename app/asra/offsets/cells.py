"""The cells of all samples, and those that only the relations name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asra.errors import InputError
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import IdIndex, canonical_id
from asra.snapshot.ranges import quote
from utmax.arrays import Ints


@dataclass(frozen=True)
class Cells:
    ids: list[str]
    standards: list[str | None]
    """None for a cell that is in no sample."""
    channels: list[int | None]

    @cached_property
    def index(self) -> IdIndex:
        return IdIndex(self.ids)

    @cached_property
    def carrier(self) -> Ints:
        """A number for each standard and channel. Cells with no channel count as sharing one."""
        numbers: dict[object, int] = {}
        pairs = zip(self.standards, self.channels, strict=True)
        return np.array([numbers.setdefault(pair, len(numbers)) for pair in pairs], np.int32)


def list_cells(snapshots: Sequence[SnapshotTables], other_ids: Iterable[str]) -> Cells:
    found: dict[str, tuple[str, str | None, int | None]] = {}
    for number, snapshot in enumerate(snapshots, 1):
        nodes = zip(snapshot.node_ids, snapshot.standards, snapshot.nodes.values("channel"), strict=True)
        for cell, standard, channel in nodes:
            if standard not in ("lte", "nr"):
                continue
            known_channel = found.setdefault(canonical_id(cell), (cell, standard, channel))[2]
            if known_channel is None:
                found[canonical_id(cell)] = (cell, standard, channel)
            elif channel not in (None, known_channel):
                message = (
                    f"cell {quote(cell)} is on channel {channel}, but on {known_channel} in an earlier one"
                )
                raise InputError(f"{message}; the samples must be of one network", f"sample {number}")
    for cell in other_ids:
        found.setdefault(canonical_id(cell), (cell, None, None))
    ids, standards, channels = map(list, zip(*found.values(), strict=True))
    return Cells(ids, standards, channels)
