"""A feasible association that kernels can change one UE at a time."""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Ints, Records
from utmax.native.compiled import inline, kernel, step
from utmax.state.network import Network, record
from utmax.state.water_filling import INFEASIBLE, SLACK_LEVEL, water_fill

LOAD = record(count=np.int32, level=float, utility=float)


class Association(NamedTuple):
    """`link` is by UE and `loads` by node. A node's members fill `slots` from where its links start.

    `handovers` has one entry: the number of chosen handovers.
    """

    link: Ints
    loads: Records
    slots: Ints
    handovers: Ints


def associate(network: Network, wanted: Ints, claim: Floats | None = None) -> Association:
    """Seat each UE on its wanted link. Past the handover limit UEs stay, and full nodes leave some out.

    A higher `claim` keeps a UE in before others; being attached counts as a claim of 1.
    """
    loads = np.zeros(network.nodes.size, LOAD)
    loads["level"] = SLACK_LEVEL
    link = np.full(wanted.size, NONE, np.int32)
    association = Association(link, loads, np.empty(network.links.size, np.int32), np.zeros(1, np.int32))
    reassociate(network, association, wanted, np.zeros(wanted.size) if claim is None else claim)
    return association


def copy_of(association: Association) -> Association:
    """An association that can be changed apart from this one."""
    return Association(*(array.copy() for array in association))


def total_utility(association: Association) -> float:
    """The sum over the nodes."""
    return float(association.loads["utility"].sum())


@inline
def members_of(network: Network, association: Association, node: int) -> Ints:
    """The links that a node serves."""
    start = network.nodes[node].start
    return association.slots[start : start + association.loads[node].count]


@step
def move(network: Network, association: Association, ue: int, link: int) -> None:
    """Put a UE on a link, or on none. The caller refills the nodes."""
    old = association.link[ue]
    if old != NONE:
        node = network.links[old].node
        members = members_of(network, association, node)
        position = members.size - 1
        while members[position] != old:
            position -= 1
        members[position] = members[members.size - 1]
        association.loads[node].count -= 1
        association.handovers[0] -= network.chosen[old]
    if link != NONE:
        node = network.links[link].node
        association.slots[network.nodes[node].start + association.loads[node].count] = link
        association.loads[node].count += 1
        association.handovers[0] += network.chosen[link]
    association.link[ue] = link


@step
def refill(network: Network, association: Association, node: int) -> float:
    """Bring a node's level and utility up to date with its members, and return the utility."""
    load, members = association.loads[node], members_of(network, association, node)
    load.level, load.utility = water_fill(network.links, network.nodes[node], members, load.level)
    return float(load.utility)


@kernel
def reassociate(network: Network, association: Association, wanted: Ints, claim: Floats) -> Ints:
    """Change an association as `associate` would make it. Returns the nodes that have changed."""
    changed = np.zeros(network.nodes.size, np.bool_)
    for ue in range(wanted.size):
        if association.link[ue] != NONE and association.link[ue] != wanted[ue]:
            changed[network.links[association.link[ue]].node] = True
            move(network, association, ue, NONE)
    for ue in range(wanted.size):
        link = wanted[ue]
        if link != association.link[ue]:
            if association.handovers[0] + network.chosen[link] > network.max_handovers:
                link = network.ues[ue].present
            changed[network.links[link].node] = True
            move(network, association, ue, link)
    nodes, count = np.empty(changed.size, np.int32), 0
    for node in range(changed.size):
        nodes[count] = node
        count += changed[node]
        if changed[node] and refill(network, association, node) == INFEASIBLE:
            applicants = members_of(network, association, node).copy()
            rank = np.empty(applicants.size)
            _rank_applicants(network, association, applicants, claim, rank)
            _admit_in_order(network, association, node, applicants[np.argsort(rank, kind="mergesort")])
    return nodes[:count]


@step
def _rank_applicants(
    network: Network, association: Association, applicants: Ints, claim: Floats, rank: Floats
) -> None:
    """Unseat them. Pinned UEs rank first, then by claim, then by weight for the share they need."""
    for index in range(applicants.size - 1, -1, -1):
        link = network.links[applicants[index]]
        ue = network.ues[link.ue]
        need = (link.lo + 1.0 / network.nodes[link.node].seats) / link.weight
        rank[index] = -np.inf if ue.pinned else need / (1.0 + need) - ue.attached - claim[link.ue]
        move(network, association, link.ue, NONE)


@step
def _admit_in_order(network: Network, association: Association, node: int, applicants: Ints) -> None:
    for link in applicants:
        move(network, association, network.links[link].ue, link)
        if refill(network, association, node) == INFEASIBLE:
            move(network, association, network.links[link].ue, NONE)
    refill(network, association, node)
