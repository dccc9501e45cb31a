"""Connected components."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from utmax.arrays import Ints


def components(size: int, tails: Ints, heads: Ints) -> Ints:
    """For each of `size` vertices, the number of its component under the edges from `tails` to `heads`."""
    graph = coo_array((np.ones(tails.size, np.float64), (tails, heads)), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1], np.int32)


def split_by(items: Ints, key: Ints) -> list[Ints]:
    """The items that share each key, in the order of the keys, and otherwise as given."""
    order = np.argsort(key, kind="stable")
    return np.split(items[order], np.flatnonzero(np.diff(key[order])) + 1) if items.size else []
