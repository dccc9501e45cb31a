"""Warnings about some of a snapshot's UEs."""

import numpy as np
from numpy.typing import NDArray

from asra.schema.base import PlanWarning
from asra.snapshot.ranges import quote
from asra.snapshot.tables import SnapshotTables

_EXAMPLES = 3


def warn_of(
    snapshot: SnapshotTables,
    code: str,
    message: str,
    concerned: NDArray[np.bool_],
    ends: tuple[NDArray[np.int32], NDArray[np.int32]] | None = None,
) -> list[PlanWarning]:
    """One warning that names the first few concerned, or none if nobody is.

    `concerned` has a flag for each UE, or for each link if `ends` gives the links' UEs and nodes.
    """
    if not concerned.any():
        return []
    rows = np.flatnonzero(concerned)
    ues, nodes = snapshot.ue_ids, snapshot.node_ids
    examples = [
        f"{quote(ues[ends[0][row]])} to {quote(nodes[ends[1][row]])}" if ends else quote(ues[row])
        for row in rows[:_EXAMPLES]
    ]
    more = f" and {len(rows) - _EXAMPLES:,} more" if len(rows) > _EXAMPLES else ""
    return [PlanWarning(code=code, message=f"{message}: {', '.join(examples)}{more}.", count=len(rows))]
