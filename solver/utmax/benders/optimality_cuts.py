"""Optimality cuts: linear upper bounds on a node's utility in a master (the paper's section 3.2).

    utility ≤ λ·budget + Σ φ(λ)·x,      φ(λ) = max over lo ≤ y ≤ hi of (a link's utility at y) − λ·y

It holds for any λ ≥ 0 and any set of links x, since their shares sum to at most the budget. On a planned
node it is an equation for the set whose water level is 1 / λ. On round robin at β ≠ 0 it need not be, and
a second cut then pins the value of that one set.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import Flags, Floats, Ints
from utmax.benders.exact_nodes import Terms
from utmax.model.problem import SHARE_TOLERANCE
from utmax.state.network import Network
from utmax.state.water_filling import link_worths

_STEEPEST = 1e3  # for each unit of weight; a steeper cut would be beyond the master's precision


class Cut(NamedTuple):
    """value ≤ constant + Σ slopes · columns."""

    columns: Ints
    slopes: Floats
    constant: float

    def at(self, taken: Flags) -> float:
        return self.constant + float(self.slopes[taken].sum())


def price_cut(network: Network, terms: Terms, level: float) -> Cut:
    """The Benders cut  utility ≤ λ·budget + Σ φ(λ),  at λ = 1 / level."""
    choice = terms.choice
    budget = network.nodes["budget"][choice.node]
    links = np.concatenate([choice.links, choice.fixed])
    level = max(level, budget / (_STEEPEST * network.links["weight"][links].sum()))
    free, fixed = np.split(link_worths(network, links, level), [choice.links.size])
    constant = (budget + SHARE_TOLERANCE) / level + fixed.sum() - terms.base
    return Cut(choice.columns, free - terms.charge, float(constant))


def set_cut(terms: Terms, taken: Flags, value: float) -> Cut:
    """Exact for one set of UEs, and says nothing of the others."""
    rise = max(terms.most - value, 0.0)
    return Cut(terms.choice.columns, np.where(taken, -rise, rise), value + rise * float(taken.sum()))


def summed(cuts: list[Cut]) -> Cut:
    """One cut for several nodes."""
    columns, slopes, constants = zip(*cuts, strict=True)
    return Cut(np.concatenate(columns), np.concatenate(slopes), sum(constants))
