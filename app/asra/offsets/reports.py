"""All samples as one set of arrays, split into those to fit on and those that are held out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asra.errors import InputError
from asra.offsets.cells import Cells
from asra.offsets.kernels.records import CHECKED, FITTED, REPORTED
from asra.offsets.sample import Sample
from utmax.arrays import Flags, Floats, Ints
from utmax.model.problem import WIDEST_WEIGHT_RATIO

# A cell with no resources takes no more UEs, but those that it has need a rate above 0.
_LEAST_BUDGET = 1e-3
_HELD_OUT_OF_ONE = 1 / 3


@dataclass(frozen=True)
class Part:
    """A sample, or a random `fraction` of its UEs with that fraction of each cell's resources."""

    sample: Sample
    use: int
    links: Flags
    fraction: float = 1.0


@dataclass(frozen=True)
class Reports:
    """A report is one UE in one sample, and a slot is one node in one sample. The held-out ones come last."""

    parts: list[Part]
    link_ue: Ints
    link_slot: Ints
    rsrp_dbm: Floats
    peak_rate_mbps: Floats
    usable: Flags

    start: Ints
    weight: Floats
    demand_mbps: Floats
    use: Ints

    slot_cell: Ints
    slot_use: Ints
    budget: Floats
    max_share: Floats
    seats: Floats

    @property
    def link_cell(self) -> Ints:
        return self.slot_cell[self.link_slot]

    @property
    def reported_use(self) -> int:
        """The use of the samples that the figures are of."""
        return self.parts[-1].use


def require_neighbours(samples: Sequence[Sample]) -> None:
    """Refuse input on which no offset could act."""
    if any(len(sample.ue) > sample.is_start.sum() for sample in samples):
        return
    if all(sample.snapshot.is_ap.all() for sample in samples):
        raise InputError("the samples have only access points, and offsets act only between cells")
    raise InputError(
        "no UE on a cell has the RSRP of both that cell and a neighbour, which is what an offset acts on; "
        "give rsrp_dbm or rsrp_index, since a rate or a SINR does not say where a UE is handed over"
    )


def split(samples: Sequence[Sample]) -> list[Part]:
    """The last samples are held out, since neighbouring moments have the same UEs."""
    samples = [sample for sample in samples if len(sample.ue)]
    if len(samples) == 1:
        sample = samples[0]
        ues, held_out = sample.ue[sample.is_start], np.zeros(len(sample.snapshot.ues), np.bool_)
        count = int(np.ceil(len(ues) * _HELD_OUT_OF_ONE))
        held_out[np.random.default_rng(0).permutation(ues)[:count]] = True
        fraction, links = count / len(ues), held_out[sample.ue]
        return [Part(sample, FITTED, ~links, 1 - fraction), Part(sample, CHECKED, links, fraction)]
    checked, reported = max(1, len(samples) // 4), (len(samples) + 2) // 6
    uses = [FITTED] * (len(samples) - checked - reported) + [CHECKED] * checked + [REPORTED] * reported
    return [
        Part(sample, use, np.ones(len(sample.ue), np.bool_))
        for sample, use in zip(samples, uses, strict=True)
    ]


def pool(parts: list[Part], cells: Cells) -> Reports:
    first_slots = np.cumsum([0, *(len(part.sample.snapshot.nodes) for part in parts)])
    columns = [_columns(part, cells, first) for part, first in zip(parts, first_slots, strict=False)]
    joined = {name: _joined(each[name] for each in columns) for name in columns[0]}
    is_first, weight = joined.pop("is_first"), joined.pop("weight")
    weight = np.maximum(weight, 2 * weight.max() / WIDEST_WEIGHT_RATIO)
    return Reports(
        parts,
        link_ue=np.cumsum(is_first, dtype=np.int32) - 1,
        start=np.flatnonzero(joined.pop("is_start")).astype(np.int32),
        weight=weight / weight.mean(),
        **joined,
    )


def _columns(part: Part, cells: Cells, first_slot: int) -> dict[str, NDArray[Any]]:
    sample, links, snapshot = part.sample, part.links, part.sample.snapshot
    nodes, ues, node = snapshot.nodes, sample.ue[links & sample.is_start], sample.node[links]
    budget, seats = 1 - nodes.numbers("background_load"), nodes.numbers("max_ues", np.inf)
    fraction = part.fraction or 1.0  # a part of a lone UE's sample is empty
    has_room = (budget >= _LEAST_BUDGET) & (seats > 0)
    return {
        "is_first": np.diff(sample.ue[links], prepend=-1) > 0,
        "is_start": sample.is_start[links],
        "link_slot": node + first_slot,
        "rsrp_dbm": sample.rsrp_dbm[links],
        "peak_rate_mbps": sample.peak_rate_mbps[links],
        "usable": sample.usable[links] & has_room[node],
        "weight": snapshot.ues.numbers("weight")[ues],
        "demand_mbps": snapshot.ues.numbers("demand_mbps", np.inf)[ues],
        "use": np.full(len(ues), part.use),
        "slot_cell": cells.index.find_all(snapshot.node_ids),
        "slot_use": np.full(len(nodes), part.use),
        "budget": np.maximum(budget, _LEAST_BUDGET) * fraction,
        "max_share": np.maximum(nodes.numbers("max_share"), _LEAST_BUDGET**2),
        "seats": seats * fraction,
    }


def _joined(arrays: Iterable[NDArray[Any]]) -> NDArray[Any]:
    joined = np.concatenate(list(arrays))
    return joined.astype(np.int32) if joined.dtype.kind == "i" else joined
