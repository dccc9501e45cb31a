"""Solve every node's subproblem at the UE prices u and the handover price ν:

    surplus = max over feasible sets S of utility(S) − Σ over S of (u + ν·[chosen handover])

A node with equal shares is solved by head count, and any other by branch and bound. Any upper bound on
the surplus keeps the Lagrangian bound valid. The best sets give its subgradient.
"""

from typing import NamedTuple

from utmax.arrays import Flags, Floats, Ints, Records
from utmax.dual.subproblem.branching import best_by_branching
from utmax.dual.subproblem.head_count import best_by_head_count
from utmax.dual.subproblem.workspace import Workspace
from utmax.native.compiled import kernel, step
from utmax.state.association import Association, members_of
from utmax.state.network import Network, record

# `surplus` bounds the node's best utility less charges, and `slack` is how far the association's own set
# is below that. The best set differs from it in `changes` links. A `dirty` node needs a new look.
SOLUTION = record(surplus=float, slack=float, changes=int, dirty=bool)


class Prices(NamedTuple):
    """A link is charged `ue[its UE]`, plus `handover[0]` if it is a chosen handover.

    `solutions` is by node. `wanted` marks the links of the nodes' best sets.
    """

    ue: Floats
    handover: Floats
    solutions: Records
    wanted: Flags


@step
def charge_links(network: Network, prices: Prices, index: int, charge: Floats) -> None:
    """List what each of a node's links is charged."""
    start = network.nodes[index].start
    for link in range(start, network.nodes[index].stop):
        charge[link - start] = prices.ue[network.links[link].ue] + prices.handover[0] * network.chosen[link]


@step
def best_surplus(
    network: Network, association: Association, index: int, work: Workspace, precision: float
) -> tuple[float, float]:
    """An upper bound on a node's utility less charges, and the same for its present members."""
    node, load, members = (
        network.nodes[index],
        association.loads[index],
        members_of(network, association, index),
    )
    own = load.utility
    for position in range(members.size):
        own -= work.charge[members[position] - node.start]
        work.best[position] = members[position]
    work.found[0].index, work.found[0].value = (members.size, own) if own >= 0 else (0, 0.0)
    if node.uniform:
        return best_by_head_count(network.links, node, work, load.level), own
    return best_by_branching(network.links, node, work, load.level, precision), own


@kernel
def solve_subproblems(
    network: Network, association: Association, prices: Prices, precision: float,
    nodes: Ints, work: Workspace, stop: Flags,
) -> None:  # fmt: skip
    """Renew the solutions of `nodes`. Each writes only its own entries, so threads may share the rest."""
    for position in range(nodes.size):
        if stop[0]:
            return
        index = int(nodes[position])
        node, solution = network.nodes[index], prices.solutions[index]
        charge_links(network, prices, index, work.charge)
        solution.surplus, own = best_surplus(network, association, index, work, precision)
        solution.slack, solution.changes, solution.dirty = solution.surplus - own, 0, False
        best = work.best[: work.found[0].index]
        if work.found[0].value < own + 1e-11:
            best = members_of(network, association, index)
        for link in range(node.start, node.stop):
            prices.wanted[link] = False
        for link in best:
            prices.wanted[link] = True
            solution.changes += 1 if association.link[network.links[link].ue] != link else -1
        solution.changes += association.loads[index].count


@kernel
def push_prices(
    network: Network, association: Association, prices: Prices, reach: float, push: Floats
) -> None:
    """Add to `push` the step that would make each node content with its own set, up to `reach` for a UE.

    It is a subgradient step with each node's own Polyak length.
    """
    for index in range(network.nodes.size):
        node, solution = network.nodes[index], prices.solutions[index]
        if solution.changes > 0:
            length = min(1.5 * solution.slack / solution.changes, reach)
            for link in range(node.start, node.stop):
                ue = network.links[link].ue
                direction = int(prices.wanted[link]) - int(association.link[ue] == link)
                push[ue] += direction * length


@kernel
def shift_prices(network: Network, association: Association, prices: Prices, push: Floats) -> None:
    """Move the prices, and mark the nodes whose solution that can change."""
    for index in range(push.size):
        if push[index] == 0:
            continue
        prices.ue[index] += push[index]
        ue = network.ues[index]
        for link in network.ue_links[ue.start : ue.stop]:
            solution = prices.solutions[network.links[link].node]
            # A UE that the node does not want only gets less attractive as its price rises.
            if push[index] < 0 or prices.wanted[link] or association.link[index] == link:
                solution.dirty = True
