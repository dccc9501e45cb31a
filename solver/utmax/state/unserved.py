"""The unserved weight, which decides between schemes before their utility does."""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import Flags, Floats, Ints
from utmax.state.network import Network

WEIGHT_TOLERANCE = 1e-9


class UnservedWeight(NamedTuple):
    """The weight left unserved among UEs that have a serving node, and among the others."""

    attached: float
    other: float

    def equals(self, rival: "UnservedWeight") -> bool:
        return all(abs(own - theirs) <= WEIGHT_TOLERANCE for own, theirs in zip(self, rival, strict=True))

    def beats(self, rival: "UnservedWeight") -> bool:
        """Whether it is less among the attached, or as much there and less among the others."""
        if abs(self.attached - rival.attached) > WEIGHT_TOLERANCE:
            return self.attached < rival.attached
        return self.other < rival.other - WEIGHT_TOLERANCE


NOBODY = UnservedWeight(0.0, 0.0)


class UnservedGroup(NamedTuple):
    """Every scheme that serves the weights in question leaves exactly `unserved` unserved among `ues`."""

    ues: Ints
    unserved: UnservedWeight


def weigh(network: Network, unserved: Flags | Ints) -> UnservedWeight:
    """The weights of the UEs that are marked, or listed."""
    weight, attached = network.ues["weight"][unserved], network.ues["attached"][unserved]
    return UnservedWeight(math.fsum(weight[attached]), math.fsum(weight[~attached]))


def one_group(network: Network, unserved: UnservedWeight) -> list[UnservedGroup]:
    """The unserved_groups if it is not known where the unserved UEs must be."""
    return [UnservedGroup(np.arange(network.ues.size, dtype=np.int32), unserved)] if any(unserved) else []


def may_be_unserved(network: Network, group: UnservedGroup) -> Ints:
    """The UEs that are light enough to be in a group."""
    ues = network.ues[group.ues]
    room = np.where(ues["attached"], *group.unserved)
    return np.asarray(group.ues[~ues["pinned"] & (ues["weight"] <= room + WEIGHT_TOLERANCE) & (room > 0)])


def unserved_worth(network: Network, attached: float, other: float) -> Floats:
    """What the search takes an unserved UE to be worth, given a penalty for each unit of weight."""
    ues = network.ues
    return np.where(ues["pinned"], -np.inf, -ues["weight"] * np.where(ues["attached"], attached, other))
