"""Which access points hear which, as arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from asra.snapshot.ids import IdIndex
from asra.snapshot.table import Table


class Neighbours(NamedTuple):
    """An entry for each item of each node's `neighbours`, in order. Nodes are row numbers.

    An empty list and no list both have no entry: `nodes.given("neighbours")` tells them apart.
    """

    listener: NDArray[np.int32]
    heard: NDArray[np.int32]
    rssi_dbm: NDArray[np.float64]


def resolve_neighbours(nodes: Table, index: IdIndex) -> Neighbours:
    lists = [listed or () for listed in nodes.texts("neighbours")]
    entries = [entry for listed in lists for entry in listed]
    return Neighbours(
        listener=np.repeat(np.arange(len(lists), dtype=np.int32), list(map(len, lists))),
        heard=index.find_all([entry["node"] for entry in entries]),
        rssi_dbm=np.array([entry["rssi_dbm"] for entry in entries], np.float64),
    )
