"""A checked snapshot, held as columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asra.schema.base import PlanWarning
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot.channels import primary_frequency_mhz
from asra.snapshot.ids import IdIndex
from asra.snapshot.neighbours import Neighbours, resolve_neighbours
from asra.snapshot.table import Table
from asra.snapshot.validation import validate


@dataclass(frozen=True, eq=False)
class SnapshotTables:
    """What `schema.Snapshot` holds, without an object for each row. Made by `build_snapshot`.

    `measurement_ue`, `measurement_node` and `serving` (by UE, -1 for none) are row numbers. Measurements
    are in the order of their UEs.
    """

    header: SnapshotHeader
    nodes: Table
    ues: Table
    measurements: Table
    measurement_ue: NDArray[np.int32]
    measurement_node: NDArray[np.int32]
    serving: NDArray[np.int32]
    node_index: IdIndex

    @property
    def node_ids(self) -> list[str]:
        return self.nodes.texts("id")

    @property
    def ue_ids(self) -> list[str]:
        return self.ues.texts("id")

    @cached_property
    def ue_index(self) -> IdIndex:
        return IdIndex(self.ue_ids)

    @cached_property
    def is_ap(self) -> NDArray[np.bool_]:
        return np.array([kind == "ap" for kind in self.nodes.texts("kind")], np.bool_)

    @cached_property
    def standards(self) -> list[str]:
        given = zip(self.nodes.texts("standard"), self.nodes.texts("kind"), strict=True)
        return [standard or ("802.11n" if kind == "ap" else "lte") for standard, kind in given]

    @cached_property
    def primary_mhz(self) -> NDArray[np.float64]:
        """The centre of each access point's primary channel. NaN if unknown, and for a base station."""
        given = map(self.nodes.numbers, ("frequency_mhz", "op_class", "channel"))
        return np.where(self.is_ap, primary_frequency_mhz(*given), np.nan)

    @cached_property
    def first_of_radio(self) -> NDArray[np.int32]:
        """For each node: the row of the first with its `radio_id`, or its own if it has none."""
        first: dict[str, int] = {}
        named = enumerate(self.nodes.texts("radio_id"))
        return np.array([row if id is None else first.setdefault(id, row) for row, id in named], np.int32)

    @cached_property
    def neighbours(self) -> Neighbours:
        return resolve_neighbours(self.nodes, self.node_index)

    def follows(self, *standards: str) -> NDArray[np.bool_]:
        """For each node: whether it is of one of these standards."""
        return np.array([standard in standards for standard in self.standards], np.bool_)

    def with_settings(self, settings: Mapping[str, Any]) -> "SnapshotTables":
        """With these header fields in place of its own. `radio`, `policy` and `solver` merge by field."""
        merged = self.header.model_dump(exclude_unset=True)
        for name, value in settings.items():
            both = isinstance(value, Mapping) and isinstance(merged.get(name), Mapping)
            merged[name] = {**merged[name], **value} if both else value
        return replace(self, header=validate(SnapshotHeader, merged))

    def with_warnings(self, warnings: Iterable[PlanWarning]) -> "SnapshotTables":
        header = self.header.model_copy(update={"warnings": [*self.header.warnings, *warnings]})
        return replace(self, header=header)
