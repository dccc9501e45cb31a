"""The problem as the kernels see it: usable links only, as records grouped by node.

UEs and nodes are renumbered breadth first, so that neighbours are near each other in memory, and
weights are scaled to a mean near 1, so that one set of tolerances serves every network.
"""

import math
from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints, Records
from utmax.model.problem import SHARE_TOLERANCE, Problem
from utmax.native.compiled import kernel
from utmax.native.threads import run_pieces, slices_of


def record(**fields: type) -> np.dtype[np.void]:
    """A structured type with these fields."""
    return np.dtype(list(fields.items()), align=True)


# A link's utility at share y is min(at_hi, base + weight·ln((y + offset) / weight)), with offset = β / c.
LINK = record(
    ue=np.int32, node=np.int32, weight=float, offset=float, lo=float, hi=float,
    at_lo=float, at_hi=float, base=float,
)  # fmt: skip
# A node has links[start:stop]. `seats` is the most UEs that could fit. It is `uniform` if any set
# of its UEs gets equal shares.
NODE = record(start=np.int32, stop=np.int32, seats=np.int32, round_robin=bool, uniform=bool, budget=float)
# A UE has ue_links[start:stop]. It is `attached` if it has a serving node, and `present` is its
# usable link there, or -1.
UE = record(start=np.int32, stop=np.int32, present=np.int32, attached=bool, pinned=bool, weight=float)


class Network(NamedTuple):
    """`chosen` marks the links that count towards `max_handovers`."""

    links: Records
    nodes: Records
    ues: Records
    ue_links: Ints
    chosen: Flags
    max_handovers: int


class Origin(NamedTuple):
    """The problem's index of each link and UE of a network, and what its weights were divided by."""

    link: Ints
    ue: Ints
    weight_unit: float


class _Terms(NamedTuple):
    """What goes into the link records, in the problem's order: by link, by UE and by node."""

    link_ue: Ints
    link_node: Ints
    peak_rate_mbps: Floats
    rate_cap_mbps: Floats
    lo: Floats
    hi: Floats
    bonus: Floats
    new_link: Ints
    new_ue: Ints
    weight: Floats
    new_node: Ints
    beta_mbps: Floats


def build_network(problem: Problem, *, equal_shares: bool = False) -> tuple[Network, Origin]:
    """Lay out the problem for the kernels. UEs and nodes with no usable link are left out."""
    usable = problem.usable & (problem.max_ues > 0)[problem.link_node]
    if problem.max_handovers == 0:
        usable &= ~problem.chosen
    by_node, node_start = group(problem.link_node.copy(), usable, problem.node_count)
    by_ue, ue_start = group(problem.link_ue.copy(), usable, problem.ue_count)
    link, link_ue, ue, node = _renumber(
        by_node, problem.link_ue[by_node], node_start, problem.link_node[by_ue], ue_start
    )
    weight_unit = 2.0 ** round(math.log2(problem.weight[ue].mean())) if ue.size else 1.0

    nodes = np.zeros(node.size, NODE)
    degree = np.diff(node_start)[node]
    nodes["stop"] = np.cumsum(degree)
    nodes["start"] = nodes["stop"] - degree
    nodes["seats"] = np.minimum(problem.max_ues[node], degree)
    nodes["round_robin"] = problem.round_robin[node] | equal_shares
    nodes["budget"] = problem.budget[node]

    ue_links, start = group(link_ue, np.ones(link.size, bool), ue.size)
    new_link = _inverse(link, usable.size)
    ues = np.zeros(ue.size, UE)
    ues["start"], ues["stop"] = start[:-1], start[1:]
    ues["present"] = new_link[problem.present_link[ue]]
    ues["attached"] = problem.serving_node[ue] != NONE
    ues["pinned"] = problem.pinned[ue]
    ues["weight"] = problem.weight[ue] / weight_unit

    limit = ue.size if problem.max_handovers is None else min(int(problem.max_handovers), ue.size)
    network = Network(np.empty(link.size, LINK), nodes, ues, ue_links, problem.chosen[link], limit)
    terms = _Terms(
        problem.link_ue, problem.link_node, problem.peak_rate_mbps, problem.rate_cap_mbps,
        problem.share_lo, problem.share_hi, problem.net_bonus, new_link,
        _inverse(ue, problem.ue_count), problem.weight / weight_unit,
        _inverse(node, problem.node_count), problem.beta_mbps,
    )  # fmt: skip
    slices = slices_of(usable.size)
    run_pieces(len(slices), lambda index: _fill_links(network, terms, *slices[index]))
    _describe_nodes(network)
    return network, Origin(link, ue, weight_unit)


@kernel
def group(key: Ints, wanted: Flags, key_count: int) -> tuple[Ints, Ints]:
    """The wanted indices in order of their key, and where each key's run starts."""
    start = np.zeros(key_count + 1, np.int32)
    for index in range(key.size):
        start[key[index] + 1] += wanted[index]
    for value in range(key_count):
        start[value + 1] += start[value]
    order = np.empty(start[key_count], np.int32)
    cursor = start.copy()
    for index in range(key.size):
        if wanted[index]:
            order[cursor[key[index]]] = index
            cursor[key[index]] += 1
    return order, start


def _inverse(old: Ints, size: int) -> Ints:
    """The new index of each old one, or -1. Index -1 gives -1 too."""
    new = np.full(size + 1, NONE, np.int32)
    new[old] = np.arange(old.size, dtype=np.int32)
    return new


@kernel
def _renumber(
    node_links: Ints, node_ues: Ints, node_start: Ints, ue_nodes: Ints, ue_start: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """In breadth-first order: each link's old index and new UE, and the old index of each UE and node."""
    old_link, link_ue = np.empty(node_links.size, np.int32), np.empty(node_links.size, np.int32)
    old_ue, old_node = np.empty(ue_start.size, np.int32), np.empty(node_start.size, np.int32)
    new_ue = np.full(ue_start.size, NONE, np.int32)
    reached = np.zeros(node_start.size, np.bool_)
    link_count = ue_count = node_count = visited = 0
    for root in range(node_start.size - 1):
        if reached[root] or node_start[root] == node_start[root + 1]:
            continue
        reached[root] = True
        old_node[node_count] = root
        node_count += 1
        while visited < node_count:
            node, known_ues = old_node[visited], ue_count
            for position in range(node_start[node], node_start[node + 1]):
                ue = node_ues[position]
                if new_ue[ue] == NONE:
                    new_ue[ue], old_ue[ue_count] = ue_count, ue
                    ue_count += 1
                old_link[link_count], link_ue[link_count] = node_links[position], new_ue[ue]
                link_count += 1
            for ue in old_ue[known_ues:ue_count]:
                for other in ue_nodes[ue_start[ue] : ue_start[ue + 1]]:
                    if not reached[other]:
                        reached[other] = True
                        old_node[node_count] = other
                        node_count += 1
            visited += 1
    return old_link, link_ue, old_ue[:ue_count], old_node[:node_count]


@kernel
def _fill_links(network: Network, terms: _Terms, first: int, end: int) -> None:
    """It reads in the problem's order and only writes in ours, so that it never waits for a far record."""
    for old in range(first, end):
        if terms.new_link[old] == NONE:
            continue
        link, ue, node = network.links[terms.new_link[old]], terms.link_ue[old], terms.link_node[old]
        peak, beta, bonus = terms.peak_rate_mbps[old], terms.beta_mbps[node], terms.bonus[old]
        link.ue, link.node = terms.new_ue[ue], terms.new_node[node]
        link.weight = weight = terms.weight[ue]
        link.offset, link.lo, link.hi = beta / peak, terms.lo[old], terms.hi[old]
        if network.nodes[link.node].round_robin:
            # Here `lo` only decides feasibility, so it can carry the tolerance.
            link.lo = max(link.lo - SHARE_TOLERANCE, 0.0, -1.001 * link.offset)
        link.base = weight * (math.log(peak * weight) + bonus)
        link.at_hi = weight * (math.log(beta + min(peak * link.hi, terms.rate_cap_mbps[old])) + bonus)
        link.at_lo = min(link.at_hi, weight * (math.log(beta + peak * link.lo) + bonus))


@kernel
def _describe_nodes(network: Network) -> None:
    for node in network.nodes:
        first = network.links[node.start]
        same_floor = node.uniform = True
        for link in network.links[node.start : node.stop]:
            node.uniform &= link.weight == first.weight and link.hi == first.hi
            same_floor &= link.lo == first.lo
        node.uniform &= node.round_robin or (same_floor and first.offset == 0.0)

        floors = np.empty(node.stop - node.start)
        for index in range(floors.size):
            floors[index] = network.links[node.start + index].lo
        if not same_floor:
            floors.sort()
        fitting, load = 0, 0.0
        while fitting < node.seats and load + floors[fitting] <= node.budget + SHARE_TOLERANCE:
            load += floors[fitting]
            fitting += 1
        node.seats = fitting
