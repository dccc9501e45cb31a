"""Improve an association by chains and cycles of moves, found by correcting labels as Bellman and Ford do.

Where every node's utility depends only on its head count and a sum over its UEs, as at β = 0 with no
controls, the problem is a min-cost flow. This is then cycle cancelling (Ahuja, Magnanti and Orlin,
*Network Flows*), and ends at the optimum. Elsewhere it is a local search. Labels may rest on estimates,
so a chain is kept only if water filling confirms its gain.
"""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Ints
from utmax.native.compiled import kernel, step
from utmax.primal.exchange import Exchange, gain_of_exchange, revalue
from utmax.primal.labels import Labels, enqueue, trace_back
from utmax.state.association import Association, members_of, move, refill
from utmax.state.network import Network

_VISITS_PER_NODE = 40  # labels can go round in circles where gains do not add up exactly
_VISITS_PER_CHAIN = 40
_MOST_BLOCKED = 100  # by the handover limit: its price is then too low for the labels to settle
_WEIGHT_NOISE = 1e-12
_ESTIMATE_ERROR = 0.01  # for each unit of weight


class Search(NamedTuple):
    """A chain is applied if it gains more than `min_gain`. With `apply` off, only labels are computed."""

    network: Network
    association: Association
    exchange: Exchange
    labels: Labels
    min_gain: float
    apply: bool


@kernel
def correct_labels(search: Search, changed: Ints, stop: Flags) -> None:
    """Start afresh at the `changed` nodes, and visit nodes until no label changes and no chain gains."""
    labels, queue = search.labels, search.labels.queue[0]
    queue.head = queue.tail = queue.chains = queue.blocked = 0
    for node_label in labels.nodes:
        node_label.queued = False
    for node in changed:
        _restart_node(search, node)
    for ue in range(labels.ues.size):
        if search.association.link[ue] == NONE:
            is_news = labels.ues[ue].node != NONE
            _restart_label(search, ue, NONE, -labels.unserved_worth[ue])
            if is_news:
                _announce(search, ue, labels.ues[ue].gain)

    patience = _VISITS_PER_NODE * changed.size
    while queue.head < min(queue.tail, patience + _VISITS_PER_CHAIN * queue.chains):
        if stop[0] or queue.blocked > _MOST_BLOCKED:
            return
        node = labels.ring[queue.head % labels.ring.size]
        queue.head += 1
        labels.nodes[node].queued = False
        _visit(search, node)


@step
def _restart_label(search: Search, ue: int, node: int, alone: float) -> None:
    label = search.labels.ues[ue]
    label.gain = label.step = label.alone = alone
    label.via, label.node = NONE, node


@step
def _restart_node(search: Search, node: int) -> None:
    """Value a node's links afresh, and forget the chains that led into it."""
    network, association, exchange = search.network, search.association, search.exchange
    revalue(network, association, exchange, node)
    for member in members_of(network, association, node):
        alone = gain_of_exchange(network, association, exchange, node, NONE, member)
        _restart_label(search, network.links[member].ue, node, alone)
    search.labels.nodes[node].stale = True
    enqueue(search.labels, node)


@step
def _visit(search: Search, node: int) -> None:
    """Work out the labels of a node's members anew from those of the other UEs that hear it."""
    network, labels, values = search.network, search.labels, search.exchange.values
    node_label, members = labels.nodes[node], members_of(network, search.association, node)
    node_label.gate = math.inf if members.size else 0.0
    for member in members:
        label = labels.ues[network.links[member].ue]
        label.before, label.gain, label.step, label.via = label.gain, label.alone, label.alone, NONE
        node_label.gate = min(node_label.gate, label.gain + values[member].worth)

    # The best offer goes first: it raises the gate, which then turns most others away.
    best, best_offer, root_gate = NONE, -math.inf, min(node_label.gate, 0.0)
    start, stop = network.nodes[node].start, network.nodes[node].stop
    for link in range(start, stop):
        label = labels.ues[network.links[link].ue]
        if label.node != node and label.gain + values[link].worth > best_offer:
            best, best_offer = link, label.gain + values[link].worth
    if best_offer > root_gate:
        if _offer(search, node, best):
            return
        has_seat = members.size < network.nodes[node].seats
        for link in range(start, stop):
            label = labels.ues[network.links[link].ue]
            needed = min(node_label.gate, 0.0) if has_seat else node_label.gate
            if label.node != node and link != best and label.gain + values[link].worth > needed:  # noqa: SIM102
                if _offer(search, node, link):
                    return

    for member in members:
        ue = network.links[member].ue
        label = labels.ues[ue]
        if label.gain + labels.unserved_worth[ue] > search.min_gain and _try_chain(search, ue, NONE, NONE):
            return
    for member in members:
        ue = network.links[member].ue
        label = labels.ues[ue]
        if node_label.stale or abs(label.gain - label.before) > search.min_gain:
            _announce(search, ue, max(label.gain, label.before))
    node_label.stale = False


@step
def _offer(search: Search, node: int, link: int) -> bool:
    """Bring the UE of `link` to the node: into a free seat, or a member's. True if a chain is applied."""
    network, association, exchange, labels = (
        search.network,
        search.association,
        search.exchange,
        search.labels,
    )
    ue = network.links[link].ue
    gain, first = trace_back(network, labels, ue, node)
    if first != NONE:
        closing = gain_of_exchange(network, association, exchange, node, link, association.link[first])
        if gain + closing > search.min_gain and _try_chain(search, ue, link, first):
            return True
        gain, first = labels.ues[ue].alone, ue
    joining = gain_of_exchange(network, association, exchange, node, link, NONE)
    # The gain may be an estimate, which must not keep a UE from a return that costs nothing.
    doubt = _ESTIMATE_ERROR * network.ues[ue].weight if link == network.ues[ue].present else 0.0
    if gain + joining + doubt > search.min_gain and _try_chain(search, ue, link, first):
        return True
    if first != NONE:
        return False

    offer, gate = gain + exchange.values[link].worth, math.inf
    members = members_of(network, association, node)
    for member in members:
        label, worth = labels.ues[network.links[member].ue], exchange.values[member].worth
        if offer - worth > label.gain + search.min_gain:
            swapping = gain_of_exchange(network, association, exchange, node, link, member)
            if gain + swapping > label.gain + search.min_gain:
                label.gain, label.step, label.via = gain + swapping, swapping, link
        gate = min(gate, label.gain + worth)
    labels.nodes[node].gate = gate + search.min_gain if members.size else 0.0
    return False


@step
def _announce(search: Search, ue: int, gain: float) -> None:
    """Queue the other nodes at which a UE with this label matters."""
    network, labels = search.network, search.labels
    for link in network.ue_links[network.ues[ue].start : network.ues[ue].stop]:
        node = network.links[link].node
        gate = labels.nodes[node].gate
        if search.association.loads[node].count < network.nodes[node].seats:
            gate = min(gate, 0.0)
        if (
            node != labels.ues[ue].node
            and gain + search.exchange.values[link].worth >= gate - 2 * search.min_gain
        ):
            enqueue(labels, node)


@step
def _try_chain(search: Search, ue: int, link: int, first: int) -> bool:
    """Put `ue` on `link` and make its chain's moves, back to `first` or the start, if that truly gains."""
    if not search.apply:
        return False
    network, association, labels, chain = (
        search.network,
        search.association,
        search.labels,
        search.labels.chain,
    )
    length, gain, attached_weight, weight = 0, 0.0, 0.0, 0.0
    while True:
        old = association.link[ue]
        chain[length, 0], chain[length, 1], chain[length, 2] = ue, old, link
        length += 1
        for position, sign in ((np.int64(old), -1.0), (link, 1.0)):
            if position != NONE:
                gain += sign * search.exchange.bias[position]
                weight += sign * network.ues[ue].weight
                attached_weight += sign * network.ues[ue].weight * network.ues[ue].attached
        link = labels.ues[ue].via
        if ue == first or link == NONE or length == len(chain):
            break
        ue = network.links[link].ue

    gain += _shift(search, length, 2)
    if gain > -math.inf and abs(attached_weight) > _WEIGHT_NOISE:
        gain = attached_weight * math.inf
    elif gain > -math.inf and abs(weight) > _WEIGHT_NOISE:
        gain = weight * math.inf
    gains = gain > 0.5 * search.min_gain
    if not gains or association.handovers[0] > network.max_handovers:
        labels.queue[0].blocked += gains
        _shift(search, length, 1)
        return False

    labels.queue[0].chains += 1
    for k in range(length):
        if chain[k, 2] != NONE:
            _restart_node(search, network.links[chain[k, 2]].node)
        else:
            _restart_label(search, chain[k, 0], NONE, -labels.unserved_worth[chain[k, 0]])
            _announce(search, chain[k, 0], labels.ues[chain[k, 0]].gain)
    if chain[length - 1, 1] != NONE:
        _restart_node(search, network.links[chain[length - 1, 1]].node)
    return True


@step
def _shift(search: Search, length: int, column: int) -> float:
    """Put the chain's UEs on their old links (column 1) or their new ones (2). Returns the gain."""
    network, association, chain = search.network, search.association, search.labels.chain
    for k in range(length):
        move(network, association, chain[k, 0], chain[k, column])
    change = 0.0
    for k in range(length + 1):
        link = chain[k, 2] if k < length else chain[length - 1, 1]
        if link != NONE:
            node = network.links[link].node
            before = association.loads[node].utility
            after = refill(network, association, node)
            change += after if after == -np.inf else after - before
    return change
