"""Local search by single moves, for networks in which most UEs are nearly idle.

A move gains at most the difference of the UE's worths φ(λ) on the two nodes, by weak duality, and that
turns most moves away. For the others, while no member reaches a limit of its share, a node's utility is

    Σ over clipped members of their utility + Σ over free members of (base + weight·ln(level))

with level = room / Σ free weights, so a move costs two logarithms. Only otherwise is the node water-filled.
"""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints, Records
from utmax.native.compiled import inline, step
from utmax.state.association import Association, members_of, move, refill
from utmax.state.network import Network, record
from utmax.state.water_filling import INFEASIBLE, SLACK_LEVEL, best_use, share_at, water_fill

MANY_LINKS = 400  # on a larger node the first move that gains is made, since finding the best costs too much
_LONGEST_JOURNAL = 512

# `level` is 1 / the marginal utility of the budget. No member changes sides while it is in [low, high].
_MARGIN = record(
    level=float, log_level=float, price=float, free_weight=float, spare=float, low=float, high=float,
    queued=bool,
)  # fmt: skip
# `gain` adds up the moves made, of which the journal has the first `logged`.
_TALLY = record(head=np.int64, tail=np.int64, logged=np.int64, gain=float)


class Moves(NamedTuple):
    """`margins` is by node, and `ring` lists the nodes to visit. `worth` is by UE, on its present link.

    A chosen handover costs `handover_price`. A `locked` UE stays, and `journal` has (UE, old link) rows.
    """

    network: Network
    association: Association
    margins: Records
    worth: Floats
    unserved_worth: Floats
    locked: Flags
    ring: Ints
    tally: Records
    journal: Ints
    trial: Ints
    handover_price: float
    min_gain: float


def open_moves(
    network: Network, association: Association, unserved_worth: Floats, handover_price: float, min_gain: float
) -> Moves:
    """Room to improve `association` in place, by moves that gain more than `min_gain`."""
    nodes, ues = network.nodes.size, network.ues.size
    return Moves(
        network, association, np.zeros(nodes, _MARGIN), unserved_worth.copy(), unserved_worth,
        np.zeros(ues, np.bool_), np.empty(nodes, np.int32), np.zeros(1, _TALLY),
        np.empty((_LONGEST_JOURNAL, 2), np.int32), np.empty(int(network.nodes["seats"].max()) + 1, np.int32),
        float(handover_price), float(min_gain),
    )  # fmt: skip


@step
def descend(moves: Moves, most_visits: int, stop: Flags) -> None:
    """Visit the queued nodes until no move gains. The queue is left empty."""
    tally = moves.tally[0]
    while tally.head < tally.tail:
        node = moves.ring[tally.head % moves.ring.size]
        tally.head, most_visits = tally.head + 1, most_visits - 1
        moves.margins[node].queued = False
        if most_visits >= 0 and not stop[0]:
            _visit(moves, node)


@step
def shift(moves: Moves, ue: int, link: int, least_gain: float) -> bool:
    """Put a UE on a link, if that is feasible and gains more than `least_gain`, and queue both nodes."""
    network, association, tally = moves.network, moves.association, moves.tally[0]
    old, handovers = association.link[ue], association.handovers[0]
    if handovers + network.chosen[link] - (old != NONE and network.chosen[old]) > network.max_handovers:
        return False
    gain = put(moves, ue, link) - moves.handover_price * (association.handovers[0] - handovers)
    if not gain > least_gain:
        put(moves, ue, old)
        return False
    if tally.logged < len(moves.journal):
        moves.journal[tally.logged, 0], moves.journal[tally.logged, 1] = ue, old
    tally.logged, tally.gain = tally.logged + 1, tally.gain + gain
    enqueue(moves, network.links[link].node)
    if old != NONE:
        enqueue(moves, network.links[old].node)
    return True


@step
def put(moves: Moves, ue: int, link: int) -> float:
    """Move a UE to a link or to none, and bring both nodes up to date. Returns the gain in utility."""
    network, association, gain = moves.network, moves.association, 0.0
    old = association.link[ue]
    move(network, association, ue, link)
    moves.worth[ue] = moves.unserved_worth[ue]
    for position, sign in ((np.int64(old), -1.0), (link, 1.0)):
        if position == NONE:
            gain += sign * moves.unserved_worth[ue]
        else:
            node = network.links[position].node
            gain -= association.loads[node].utility
            gain += refill(network, association, node)
            measure(moves, node)
    return gain


@step
def enqueue(moves: Moves, node: int) -> None:
    """Have a node visited, unless it is waiting already."""
    if not moves.margins[node].queued:
        moves.margins[node].queued = True
        moves.ring[moves.tally[0].tail % moves.ring.size] = node
        moves.tally[0].tail += 1


@step
def measure(moves: Moves, index: int) -> None:
    """Bring a node's margin, and its members' worths, up to date with its level."""
    network, node, margin = moves.network, moves.network.nodes[index], moves.margins[index]
    level, members = moves.association.loads[index].level, members_of(network, moves.association, index)
    spare, free_weight, slope, low, high = node.budget, 0.0, 0.0, 0.0, SLACK_LEVEL
    for member in members:
        link = network.links[member]
        share, offset = share_at(link, node.round_robin, level), 0.0 if node.round_robin else link.offset
        spare -= share
        if share >= link.hi:
            low = max(low, (link.hi + offset) / link.weight if link.lo < link.hi else 0.0)
        elif share > link.lo:
            free_weight, slope = free_weight + link.weight, slope + link.weight**2 / (share + link.offset)
            low, high = (
                max(low, (link.lo + offset) / link.weight),
                min(high, (link.hi + offset) / link.weight),
            )
        else:
            high = min(high, (link.lo + offset) / link.weight)
    margin.level = free_weight / slope if free_weight > 0 else level
    margin.log_level, margin.price = math.log(margin.level), 1 / margin.level
    margin.low, margin.high = low + margin.level - level, high + margin.level - level
    margin.free_weight, margin.spare = free_weight, spare
    for member in members:
        moves.worth[network.links[member].ue] = worth_of(moves, member)


@inline
def worth_of(moves: Moves, index: int) -> float:
    """φ(λ) of a link at its node's present price, less that of a handover."""
    link = moves.network.links[index]
    margin = moves.margins[link.node]
    share, utility = best_use(link, margin.level, margin.log_level)
    return float(utility - margin.price * share - moves.handover_price * moves.network.chosen[index])


@step
def _visit(moves: Moves, index: int) -> None:
    """Make the best move of a UE to this node or from it."""
    network, node = moves.network, moves.network.nodes[index]
    best, best_gain = NONE, moves.min_gain
    for position in range(node.start, node.stop):
        ue = network.links[position].ue
        is_member = moves.association.link[ue] == position
        first, end = (network.ues[ue].start, network.ues[ue].stop) if is_member else (0, 1)
        for slot in range(first, end):
            link = network.ue_links[slot] if is_member else position
            if worth_of(moves, link) - moves.worth[ue] > best_gain and not moves.locked[ue]:
                gain = gain_of_move(moves, link)
                if gain > best_gain:
                    best, best_gain = link, gain
        if best != NONE and node.stop - node.start > MANY_LINKS:
            shift(moves, ue, best, 0.5 * moves.min_gain)
            best, best_gain = NONE, moves.min_gain
    if best != NONE:
        shift(moves, network.links[best].ue, best, 0.5 * moves.min_gain)


@step
def gain_of_move(moves: Moves, link: int) -> float:
    """What it gains to put the UE of `link` on it. It is an estimate on round robin at β ≠ 0."""
    network, association = moves.network, moves.association
    ue = network.links[link].ue
    old = association.link[ue]
    handovers = int(network.chosen[link]) - int(old != NONE and network.chosen[old])
    if old == link or association.handovers[0] + handovers > network.max_handovers:
        return INFEASIBLE
    gain = _change(moves, link, 1.0) - moves.handover_price * handovers
    if gain == INFEASIBLE:
        return INFEASIBLE
    return float(gain - moves.unserved_worth[ue] if old == NONE else gain + _change(moves, old, -1.0))


@step
def _change(moves: Moves, index: int, sign: float) -> float:
    """The change in a node's utility if a link joins it (`sign` 1) or leaves it (−1)."""
    network, link = moves.network, moves.network.links[index]
    node, margin, load = (
        network.nodes[link.node],
        moves.margins[link.node],
        moves.association.loads[link.node],
    )
    if sign > 0 and load.count == node.seats:
        return INFEASIBLE
    if load.level == SLACK_LEVEL and sign * link.hi <= margin.spare:
        return float(sign * link.at_hi)
    share, utility = best_use(link, margin.level, margin.log_level)
    is_free = link.lo < share < link.hi
    weight = margin.free_weight + sign * link.weight * is_free
    level = margin.level - sign * share / weight
    if weight > 1e-9 and margin.low < level < margin.high:
        wanted = link.weight * level - link.offset
        if is_free:
            holds = link.lo < wanted < link.hi and not (node.round_robin and link.offset != 0)
        else:
            holds = min(max(wanted, link.lo), link.hi) == share and (share == link.hi or not node.round_robin)
        if holds:
            return float(sign * utility + weight * math.log(level * margin.price))

    size = 0
    for member in members_of(network, moves.association, link.node):
        moves.trial[size] = member
        size += member != index
    moves.trial[size] = index
    size += sign > 0
    return float(water_fill(network.links, node, moves.trial[:size], load.level)[1] - load.utility)
