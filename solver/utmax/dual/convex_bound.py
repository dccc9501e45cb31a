"""From node prices to UE prices, and the bound of the convex relaxation.

Take u = a UE's highest worth φ(λ) − μ − ν over its links. No node then gains from any UE, so its subproblem
is at most λ·budget + μ·seats, and the Lagrangian bound needs no subproblem solved. It is computed here
in double precision over every link, whatever shortcuts found the prices.
"""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import Floats
from utmax.dual.demand import size_of
from utmax.dual.node_prices import NodePrices
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import kernel
from utmax.state.incumbent import ROUNDING, Multipliers
from utmax.state.network import Network
from utmax.state.unserved import UnservedGroup
from utmax.state.unserved_knapsack import unserved_knapsacks
from utmax.state.water_filling import best_use


class Worths(NamedTuple):
    """At node prices: each `link`'s worth, and by UE the `best`, the `second` best, and the UE's `size`."""

    link: Floats
    best: Floats
    second: Floats
    size: Floats


def worths_at(network: Network, prices: NodePrices) -> Worths:
    ues = network.ues.size
    worths = Worths(np.empty(network.links.size), *np.full((3, ues), -np.inf))
    _find_worths(network, prices.level, prices.seat, prices.handover, worths)
    return worths


def supply_at(network: Network, prices: NodePrices) -> float:
    """Σ (λ·budget + μ·seats) + ν·max_handovers."""
    by_node = (network.nodes["budget"] + SHARE_TOLERANCE) / prices.level + network.nodes[
        "seats"
    ] * prices.seat
    return float(by_node.sum()) + prices.handover * network.max_handovers


def convex_bound(
    network: Network, prices: NodePrices, worths: Worths, unserved_groups: list[UnservedGroup]
) -> Multipliers:
    """The bound on the schemes that leave those weights unserved, and the UE prices behind it."""
    supply, best = supply_at(network, prices), worths.best
    knapsacks = unserved_knapsacks(network, unserved_groups)
    unserved = sum(knapsack.solve(best).surplus for knapsack in knapsacks)
    margin = ROUNDING * (supply + float(np.abs(best).sum()) + best.size)
    return Multipliers(best, prices.handover, supply + float(best.sum()) + unserved + margin, unserved)


@kernel
def _find_worths(network: Network, level: Floats, seat: Floats, handover: float, worths: Worths) -> None:
    for index in range(network.nodes.size):
        node, log_level, price = network.nodes[index], math.log(level[index]), 1 / level[index]
        for position in range(node.start, node.stop):
            link = network.links[position]
            share, utility = best_use(link, level[index], log_level)
            worth = utility - price * share - seat[index] - handover * network.chosen[position]
            worths.link[position], best = worth, worths.best[link.ue]
            worths.second[link.ue] = max(worths.second[link.ue], min(worth, best))
            if worth > best:
                worths.best[link.ue], worths.size[link.ue] = worth, size_of(link, share, price, seat[index])
