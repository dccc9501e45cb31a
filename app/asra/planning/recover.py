"""From a scheme's ids back to the links of its problem."""

import numpy as np

from asra.planning.problem import Instance
from asra.planning.scheme import SchemeTables
from asra.snapshot.ids import MISSING
from asra.snapshot.ranges import quote
from utmax.arrays import NONE, Ints


class MismatchError(ValueError):
    """The scheme is not one for this snapshot."""


def assigned_links(instance: Instance, scheme: SchemeTables) -> Ints:
    """For each UE: the link that the scheme puts it on, or -1."""
    snapshot, problem = instance.snapshot, instance.problem
    ue_ids, node_ids = scheme.assignments.texts("ue"), scheme.assignments.texts("node")
    ue, node = snapshot.ue_index.find_all(ue_ids), snapshot.node_index.find_all(node_ids)
    for noun, rows, ids in (("UE", ue, ue_ids), ("node", node, node_ids)):
        if (rows == MISSING).any():
            raise MismatchError(f"assignments: {noun} {quote(ids[rows.argmin()])} is not in the snapshot")
    if (times := np.bincount(ue, minlength=1)).max() > 1:
        raise MismatchError(f"assignments: UE {quote(snapshot.ue_ids[times.argmax()])} is assigned twice")

    assigned_node = np.full(problem.ue_count, NONE)
    assigned_node[ue] = node
    taken = np.flatnonzero(problem.link_node == assigned_node[problem.link_ue])
    link = np.full(problem.ue_count, NONE, np.int32)
    link[problem.link_ue[taken]] = taken
    if (link[ue] == NONE).any():
        row = link[ue].argmin()
        raise MismatchError(f"assignments: UE {quote(ue_ids[row])} has no link to {quote(node_ids[row])}")
    return link
