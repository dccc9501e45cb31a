"""How far the Lagrangian bound falls if a link must be used, or must not: its reduced cost.

Lower a link's charge by `cap` and solve its node again. Every set with the link has gained `cap`, so
none had more than the new surplus less `cap`. Raising the charge bounds the sets without it likewise.
"""

from typing import NamedTuple

from utmax.arrays import Flags, Floats, Ints
from utmax.dual.subproblem.solving import Prices, best_surplus, charge_links
from utmax.dual.subproblem.workspace import Workspace
from utmax.native.compiled import kernel
from utmax.state.association import Association
from utmax.state.network import Network


class Losses(NamedTuple):
    """By link: the least that its node's surplus falls with it, and without it, up to `cap`."""

    taking: Floats
    leaving: Floats
    cap: float


@kernel
def probe_links(
    network: Network, association: Association, prices: Prices, losses: Losses, precision: float,
    nodes: Ints, work: Workspace, stop: Flags,
) -> None:  # fmt: skip
    """Ask each node again, with one link's charge moved by `cap` against what the node now wants."""
    charge = work.charge
    for position in range(nodes.size):
        index = int(nodes[position])
        start, surplus = network.nodes[index].start, prices.solutions[index].surplus
        charge_links(network, prices, index, charge)
        for link in range(start, network.nodes[index].stop):
            if stop[0]:
                return
            usual = charge[link - start]
            if prices.wanted[link]:
                charge[link - start] = usual + losses.cap
                losses.leaving[link] = max(
                    surplus - best_surplus(network, association, index, work, precision)[0], 0.0
                )
            else:
                charge[link - start] = usual - losses.cap
                raised = best_surplus(network, association, index, work, precision)[0]
                losses.taking[link] = max(surplus - (raised - losses.cap), 0.0)
            charge[link - start] = usual
