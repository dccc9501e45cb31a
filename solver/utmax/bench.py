"""The bench holds the unserved UEs. Its weight decides between schemes before their utility does."""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import Flags, Floats, Ints
from utmax.network import Network

WEIGHT_TOLERANCE = 1e-9


class Benched(NamedTuple):
    """The weight left unserved among UEs that have a serving node, and among the others."""

    attached: float
    other: float

    def equals(self, rival: "Benched") -> bool:
        return all(abs(own - theirs) <= WEIGHT_TOLERANCE for own, theirs in zip(self, rival, strict=True))

    def beats(self, rival: "Benched") -> bool:
        """Whether it is less among the attached, or as much there and less among the others."""
        if abs(self.attached - rival.attached) > WEIGHT_TOLERANCE:
            return self.attached < rival.attached
        return self.other < rival.other - WEIGHT_TOLERANCE


NOBODY = Benched(0.0, 0.0)


class Quota(NamedTuple):
    """Every scheme that serves the weights in question leaves exactly `benched` unserved among `ues`."""

    ues: Ints
    benched: Benched


def weigh(network: Network, unserved: Flags | Ints) -> Benched:
    """The weights of the UEs that are marked, or listed."""
    weight, attached = network.ues["weight"][unserved], network.ues["attached"][unserved]
    return Benched(math.fsum(weight[attached]), math.fsum(weight[~attached]))


def overall_quota(network: Network, benched: Benched) -> list[Quota]:
    """The quotas if it is not known where the unserved UEs must be."""
    return [Quota(np.arange(network.ues.size, dtype=np.int32), benched)] if any(benched) else []


def may_be_benched(network: Network, quota: Quota) -> Ints:
    """The UEs that are light enough to be in a quota."""
    ues = network.ues[quota.ues]
    room = np.where(ues["attached"], *quota.benched)
    return np.asarray(quota.ues[~ues["pinned"] & (ues["weight"] <= room + WEIGHT_TOLERANCE) & (room > 0)])


def unserved_worth(network: Network, attached: float, other: float) -> Floats:
    """What the search takes an unserved UE to be worth, given a penalty for each unit of weight."""
    ues = network.ues
    return np.where(ues["pinned"], -np.inf, -ues["weight"] * np.where(ues["attached"], attached, other))
