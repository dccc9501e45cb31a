"""A feasible association that kernels can change one UE at a time."""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Floats, Ints, Records
from utmax.compiled import inline, kernel, step
from utmax.network import Network, record
from utmax.water_filling import INFEASIBLE, SLACK_LEVEL, water_fill

LOAD = record(count=np.int32, level=float, utility=float)


class Seating(NamedTuple):
    """`link` is by UE and `loads` by node. A node's members fill `slots` from where its links start.

    `handovers` has one entry: the number of chosen handovers.
    """

    link: Ints
    loads: Records
    slots: Ints
    handovers: Ints


def seat(network: Network, wanted: Ints, claim: Floats | None = None) -> Seating:
    """Seat each UE on its wanted link. Past the handover limit UEs stay, and full nodes leave some out.

    A higher `claim` keeps a UE in before others; being attached counts as a claim of 1.
    """
    loads = np.zeros(network.nodes.size, LOAD)
    loads["level"] = SLACK_LEVEL
    link = np.full(wanted.size, NONE, np.int32)
    seating = Seating(link, loads, np.empty(network.links.size, np.int32), np.zeros(1, np.int32))
    reseat(network, seating, wanted, np.zeros(wanted.size) if claim is None else claim)
    return seating


def copy_of(seating: Seating) -> Seating:
    """A seating that can be changed apart from this one."""
    return Seating(*(array.copy() for array in seating))


def total_utility(seating: Seating) -> float:
    """The sum over the nodes."""
    return float(seating.loads["utility"].sum())


@inline
def members_of(network: Network, seating: Seating, node: int) -> Ints:
    """The links that a node serves."""
    start = network.nodes[node].start
    return seating.slots[start : start + seating.loads[node].count]


@step
def move(network: Network, seating: Seating, ue: int, link: int) -> None:
    """Put a UE on a link, or on none. The caller refills the nodes."""
    old = seating.link[ue]
    if old != NONE:
        node = network.links[old].node
        members = members_of(network, seating, node)
        position = members.size - 1
        while members[position] != old:
            position -= 1
        members[position] = members[members.size - 1]
        seating.loads[node].count -= 1
        seating.handovers[0] -= network.chosen[old]
    if link != NONE:
        node = network.links[link].node
        seating.slots[network.nodes[node].start + seating.loads[node].count] = link
        seating.loads[node].count += 1
        seating.handovers[0] += network.chosen[link]
    seating.link[ue] = link


@step
def refill(network: Network, seating: Seating, node: int) -> float:
    """Bring a node's level and utility up to date with its members, and return the utility."""
    load, members = seating.loads[node], members_of(network, seating, node)
    load.level, load.utility = water_fill(network.links, network.nodes[node], members, load.level)
    return float(load.utility)


@kernel
def reseat(network: Network, seating: Seating, wanted: Ints, claim: Floats) -> Ints:
    """Change a seating as `seat` would make it. Returns the nodes that have changed."""
    changed = np.zeros(network.nodes.size, np.bool_)
    for ue in range(wanted.size):
        if seating.link[ue] != NONE and seating.link[ue] != wanted[ue]:
            changed[network.links[seating.link[ue]].node] = True
            move(network, seating, ue, NONE)
    for ue in range(wanted.size):
        link = wanted[ue]
        if link != seating.link[ue]:
            if seating.handovers[0] + network.chosen[link] > network.max_handovers:
                link = network.ues[ue].present
            changed[network.links[link].node] = True
            move(network, seating, ue, link)
    nodes, count = np.empty(changed.size, np.int32), 0
    for node in range(changed.size):
        nodes[count] = node
        count += changed[node]
        if changed[node] and refill(network, seating, node) == INFEASIBLE:
            applicants = members_of(network, seating, node).copy()
            rank = np.empty(applicants.size)
            _rank_applicants(network, seating, applicants, claim, rank)
            _admit_in_order(network, seating, node, applicants[np.argsort(rank, kind="mergesort")])
    return nodes[:count]


@step
def _rank_applicants(
    network: Network, seating: Seating, applicants: Ints, claim: Floats, rank: Floats
) -> None:
    """Unseat them. Pinned UEs rank first, then by claim, then by weight for the share they need."""
    for index in range(applicants.size - 1, -1, -1):
        link = network.links[applicants[index]]
        ue = network.ues[link.ue]
        need = (link.lo + 1.0 / network.nodes[link.node].seats) / link.weight
        rank[index] = -np.inf if ue.pinned else need / (1.0 + need) - ue.attached - claim[link.ue]
        move(network, seating, link.ue, NONE)


@step
def _admit_in_order(network: Network, seating: Seating, node: int, applicants: Ints) -> None:
    for link in applicants:
        move(network, seating, network.links[link].ue, link)
        if refill(network, seating, node) == INFEASIBLE:
            move(network, seating, network.links[link].ue, NONE)
    refill(network, seating, node)
