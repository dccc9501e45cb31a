"""The state of the search for chains of moves.

A chain frees a UE from its seat, puts it in a second UE's place, puts that one in a third's, and so
on. Each UE's label is the best known gain of a chain that ends with that UE in hand.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Ints, Records
from utmax.native.compiled import step
from utmax.state.network import Network, record

LONGEST_CHAIN = 256

# `via` is the link by which the previous UE of the chain takes this one's place, and `step` what
# the node gains by that. With no `via`, `step` is `alone`: the gain if the UE simply leaves.
LABEL = record(gain=float, before=float, step=float, alone=float, via=np.int32, node=np.int32)
# No UE whose label plus worth is at most `gate` can better a label of this node's members.
NODE_LABEL = record(gate=float, queued=bool, stale=bool)
QUEUE = record(head=np.int64, tail=np.int64, chains=np.int64, blocked=np.int64)


class Labels(NamedTuple):
    """`ues` and `unserved_worth` are by UE, `nodes` by node. `ring` and `queue` list the nodes to visit.

    `queue` also counts the chains applied, and those that only the handover limit blocked.
    """

    ues: Records
    unserved_worth: Floats
    nodes: Records
    ring: Ints
    queue: Records
    chain: Ints


def blank_labels(network: Network, unserved_worth: Floats) -> Labels:
    """Labels for a network, still to be computed."""
    nodes = network.nodes.size
    return Labels(
        np.zeros(network.ues.size, LABEL),
        unserved_worth,
        np.zeros(nodes, NODE_LABEL),
        np.empty(nodes, np.int32),
        np.zeros(1, QUEUE),
        np.empty((LONGEST_CHAIN + 1, 3), np.int32),
    )


@step
def enqueue(labels: Labels, node: int) -> None:
    """Have a node visited, unless it is waiting already."""
    if not labels.nodes[node].queued:
        labels.nodes[node].queued = True
        labels.ring[labels.queue[0].tail % labels.ring.size] = node
        labels.queue[0].tail += 1


@step
def trace_back(network: Network, labels: Labels, ue: int, node: int) -> tuple[float, int]:
    """Follow a UE's chain back to its start, or to a member of `node`.

    Returns the gain up to there, which is fresher than the label, and that member or NONE.
    """
    gain = 0.0
    for _ in range(LONGEST_CHAIN):
        label = labels.ues[ue]
        if label.node == node:
            return gain, ue
        gain += label.step
        if label.via == NONE:
            return gain, NONE
        ue = network.links[label.via].ue
    return -np.inf, NONE
