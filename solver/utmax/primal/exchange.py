"""What a node gains when one UE joins it, leaves it, or takes another's place."""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Ints, Records
from utmax.model.problem import SHARE_TOLERANCE
from utmax.native.compiled import step
from utmax.state.association import Association, members_of
from utmax.state.network import Network, record
from utmax.state.water_filling import INFEASIBLE, SLACK_LEVEL, best_use, share_at, utility_at, water_fill

_SMALL_CHANGE = 0.12  # in ln(level); up to here a second-order estimate stands in for water filling

# A link at its node's present level. `worth` is utility + bias − price·share. `elasticity` is
# d utility / d ln(level), and 0 if the share is clipped.
LINK_VALUE = record(share=float, utility=float, worth=float, elasticity=float)
# Sums over a node's members. `free_weight` is that of the unclipped ones, and `least_level` the
# lowest at which round robin still meets every floor.
MARGIN = record(
    load=float, sum_lo=float, free_weight=float, elasticity=float, curvature=float, least_level=float
)  # fmt: skip


class Exchange(NamedTuple):
    """`values` and `bias` are by link, `margins` by node. The search adds `bias` to a link's utility."""

    values: Records
    margins: Records
    bias: Floats
    trial: Ints


def open_exchange(network: Network) -> Exchange:
    """Room for the values of a network."""
    links, trial = network.links.size, np.empty(int(network.nodes["seats"].max()) + 1, np.int32)
    return Exchange(np.zeros(links, LINK_VALUE), np.zeros(network.nodes.size, MARGIN), np.zeros(links), trial)


@step
def revalue(network: Network, association: Association, exchange: Exchange, index: int) -> None:
    """Bring a node's values and margin up to date with its level."""
    node, level, margin = network.nodes[index], association.loads[index].level, exchange.margins[index]
    log_level = math.log(level)
    for position in range(node.start, node.stop):
        link, value = network.links[position], exchange.values[position]
        if node.round_robin:
            value.share = share = share_at(link, True, level)
            value.utility = utility_at(link, max(share, link.lo))
            free = link.lo <= share < link.hi
            value.elasticity = link.weight * share / (share + link.offset) if free else 0.0
        else:
            value.share, value.utility = best_use(link, level, log_level)
            value.elasticity = link.weight if link.lo < value.share < link.hi else 0.0

    margin.load = margin.sum_lo = margin.free_weight = 0.0
    margin.elasticity = margin.curvature = margin.least_level = 0.0
    for member in members_of(network, association, index):
        link, value = network.links[member], exchange.values[member]
        margin.load += value.share
        margin.sum_lo += link.lo
        margin.free_weight += link.weight * (value.elasticity > 0)
        margin.elasticity += value.elasticity
        margin.curvature += value.elasticity * (1 - value.elasticity / link.weight)
        margin.least_level = max(margin.least_level, node.round_robin * link.lo / link.weight)

    price = (margin.elasticity / margin.free_weight if margin.free_weight > 0 else 1.0) / level
    for position in range(node.start, node.stop):
        value = exchange.values[position]
        value.worth = value.utility + exchange.bias[position] - price * value.share


@step
def gain_of_exchange(
    network: Network, association: Association, exchange: Exchange, index: int, joining: int, leaving: int
) -> float:
    """The change in a node's utility, with bias, if one link joins and one leaves. Either may be NONE."""
    node, load, margin = network.nodes[index], association.loads[index], exchange.margins[index]
    if leaving == NONE and load.count == node.seats:
        return INFEASIBLE
    direct = bias = added = 0.0
    sum_lo, free_weight, least_level = margin.sum_lo, margin.free_weight, margin.least_level
    elasticity, curvature = margin.elasticity, margin.curvature
    for position, sign in ((joining, 1.0), (leaving, -1.0)):
        if position != NONE:
            link, value = network.links[position], exchange.values[position]
            direct += sign * value.utility
            bias += sign * exchange.bias[position]
            added += sign * value.share
            sum_lo += sign * link.lo
            free_weight += sign * link.weight * (value.elasticity > 0)
            elasticity += sign * value.elasticity
            curvature += sign * value.elasticity * (1 - value.elasticity / link.weight)
            least_level = max(least_level, node.round_robin * link.lo / link.weight)
    if sum_lo > node.budget + SHARE_TOLERANCE:
        return INFEASIBLE

    if load.level >= least_level:
        if added == 0.0 or (load.level == SLACK_LEVEL and margin.load + added <= node.budget):
            return direct + bias
        rise = -added / (free_weight * load.level)
        small = abs(rise) * max(elasticity, free_weight) < _SMALL_CHANGE * free_weight
        if small and load.level < SLACK_LEVEL and load.level * (1 + rise) >= least_level:
            log_rise = math.log1p(rise)
            return float(direct + bias + elasticity * log_rise + 0.5 * curvature * log_rise**2)

    size = 0
    for member in members_of(network, association, index):
        if member != leaving:
            exchange.trial[size] = member
            size += 1
    exchange.trial[size] = joining
    size += joining != NONE
    return float(water_fill(network.links, node, exchange.trial[:size], load.level)[1] - load.utility + bias)
