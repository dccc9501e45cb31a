"""Working lists of the two ways to find a node's best set."""

from typing import NamedTuple

import numpy as np

from utmax.arrays import Floats, Ints, Records
from utmax.native.compiled import step
from utmax.state.network import LINK, Network, record

PROFIT = record(value=float, index=np.int32)
# The sets with a level in [low, high], and `shift` added to the charge of `link`, as in all its ancestors.
BRANCH = record(parent=np.int32, link=np.int32, low=float, high=float, shift=float)
_MOST_BRANCHES = 121
MOST_UNDECIDED = 40
PRICE_COUNT = 5


class Workspace(NamedTuple):
    """Room for one thread. `best` holds the best set so far, and `found` its size and value.

    `charge` is by link from the node's first. `rebate` takes back what forcing UEs in has added.
    """

    charge: Floats
    profits: Records
    items: Records
    source: Ints
    worths: Floats
    trial: Ints
    best: Ints
    found: Records
    branches: Records
    rebate: Floats
    regrets: Floats
    ceilings: Floats
    tries: Ints


def workspace_for(network: Network) -> Workspace:
    """Room for the network's largest node."""
    size = int((network.nodes["stop"] - network.nodes["start"]).max())
    return Workspace(
        charge=np.empty(size),
        profits=np.empty(size, PROFIT),
        items=np.empty(size, LINK),
        source=np.empty(size, np.int32),
        worths=np.empty(size),
        trial=np.empty(size, np.int32),
        best=np.empty(size, np.int32),
        found=np.empty(1, PROFIT),
        branches=np.empty(_MOST_BRANCHES, BRANCH),
        rebate=np.zeros(1),
        regrets=np.empty((MOST_UNDECIDED, PRICE_COUNT)),
        ceilings=np.empty((MOST_UNDECIDED + 1, PRICE_COUNT)),
        tries=np.empty((MOST_UNDECIDED + 1, 2), np.int32),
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
                profits[slot].value, profits[slot].index = (
                    profits[slot - stride].value,
                    profits[slot - stride].index,
                )
                slot -= stride
            profits[slot].value, profits[slot].index = value, index
        stride //= 3
