"""Working lists of the two ways to solve a node subproblem."""

from typing import NamedTuple

import numpy as np

from utmax.arrays import Floats, Ints, Records
from utmax.native.compiled import step
from utmax.state.network import LINK, Network, record

PROFIT = record(value=float, index=np.int32)
# The sets with a level in [low, high] that hold the first `forced` of `Workspace.forced`, and any of the
# first `free` of `Workspace.free`. If `takes`, the item after those is forced in too. None beats `bound`.
BRANCH = record(free=np.int32, forced=np.int32, takes=bool, low=float, high=float, level=float, bound=float)
_DEEPEST = 64


class Workspace(NamedTuple):
    """Room for one thread. `best` holds the best set so far, and `found` its size and value.

    `charge` is by link from the node's first. `items` are the links `source`, net of their charges.
    `free` and `forced` list items, and `worths` goes with `free`. `branches` is a stack.
    """

    charge: Floats
    profits: Records
    items: Records
    source: Ints
    free: Ints
    forced: Ints
    worths: Floats
    ranked: Floats
    trial: Ints
    best: Ints
    found: Records
    branches: Records


def workspace_for(network: Network) -> Workspace:
    """Room for the network's largest node."""
    size = int((network.nodes["stop"] - network.nodes["start"]).max())
    return Workspace(
        charge=np.empty(size),
        profits=np.empty(size, PROFIT),
        items=np.empty(size, LINK),
        source=np.empty(size, np.int32),
        free=np.empty(size, np.int32),
        forced=np.empty(size, np.int32),
        worths=np.empty(size),
        ranked=np.empty(size),
        trial=np.empty(size, np.int32),
        best=np.empty(size, np.int32),
        found=np.empty(1, PROFIT),
        branches=np.empty(_DEEPEST, BRANCH),
    )


@step
def sort_profits(profits: Records) -> None:
    """Highest first. Shell's sort needs no memory, and is quick on a list that is nearly in order."""
    stride = 1
    while stride < profits.size // 9:
        stride = 3 * stride + 1
    while stride > 0:
        for end in range(stride, profits.size):
            value, index, slot = profits[end].value, profits[end].index, end
            while slot >= stride and profits[slot - stride].value < value:
                before = profits[slot - stride]
                profits[slot].value, profits[slot].index = before.value, before.index
                slot -= stride
            profits[slot].value, profits[slot].index = value, index
        stride //= 3


@step
def cut_after(values: Floats, count: int) -> float:
    """A number between the `count` highest values and the rest, by Hoare's selection. It reorders them."""
    first, last = 0, values.size - 1
    while first < last:
        pivot, left, right = values[count], first, last
        while left <= right:
            while values[left] > pivot:
                left += 1
            while values[right] < pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        first, last = left if right < count else first, right if count < left else last
    lowest = values[0]
    for value in values[:count]:
        lowest = min(lowest, value)
    return float(0.5 * (lowest + values[count]))
