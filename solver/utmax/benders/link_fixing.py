"""Reduced-cost fixing: drop the links that no better scheme can use, and split what is left into parts.

The Lagrangian bound exceeds the scheme by the sum of the slacks of its terms, or *owners*: the nodes, the
knapsacks of the unserved, and the handover limit. A part's share of that is its *room*. Putting a UE on an
option costs its owner `taking`, and each other owner that wanted the UE `leaving`. If together they
exceed the room, no scheme with that option beats the present one. Dropping options splits the parts, which
shrinks their rooms, so this is repeated.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.benders.part import Part
from utmax.dual.lagrangian import Lagrangian
from utmax.dual.probing import Losses
from utmax.state.graphs import components, split_by

_NOISE = 1e-9


class Options(NamedTuple):
    """Every link, then every way to go unserved. Its `owner` is a node, or a knapsack after them."""

    ue: Ints
    owner: Ints
    taking: Floats
    leaving: Floats
    used: Flags
    chosen: Flags


def fix_links(dual: Lagrangian, losses: Losses) -> list[tuple[Part, float]]:
    """The parts that have a choice left, each with its room. Elsewhere the scheme cannot be bettered."""
    options, slack = _list_options(dual, losses), np.maximum(dual.slacks(), 0.0)
    alive = np.ones(options.ue.size, np.bool_)
    while True:
        part_of_owner = _connect(dual, options, alive, slack.size)
        part, room = part_of_owner[options.owner], np.bincount(part_of_owner, slack)
        leaving = options.leaving * alive
        loss = options.taking + np.bincount(options.ue, leaving)[options.ue] - leaving
        kept = options.used | (alive & (loss <= room[part] + _NOISE))
        if kept.sum() == alive.sum():
            break
        alive = kept

    free = alive & (np.bincount(options.ue, alive) > 1)[options.ue]
    open_options = np.flatnonzero(alive & np.isin(part, part[free])).astype(np.int32)
    groups = split_by(open_options, part[open_options])
    return [(_part_of(dual, options, group, free[group]), float(room[part[group[0]]])) for group in groups]


def _list_options(dual: Lagrangian, losses: Losses) -> Options:
    network, link = dual.network, dual.association.link
    ue = network.links["ue"]
    groups = [Options(ue, network.links["node"], *losses[:2], link[ue] == np.arange(ue.size), network.chosen)]
    for owner, knapsack in enumerate(dual.knapsack_solutions, network.nodes.size):
        taking, leaving, size = (
            np.maximum(-knapsack.worth, 0.0),
            np.maximum(knapsack.worth, 0.0),
            knapsack.ues.size,
        )
        owners = np.full(size, owner, np.int32)
        groups.append(
            Options(
                knapsack.ues, owners, taking, leaving, link[knapsack.ues] == NONE, np.zeros(size, np.bool_)
            )
        )
    return Options(*(np.concatenate(column) for column in zip(*groups, strict=True)))


def _connect(dual: Lagrangian, options: Options, alive: Flags, owners: int) -> Ints:
    """Number the sets of owners that UEs tie together. The last owner is the handover limit."""
    home = np.empty(dual.network.ues.size, np.int32)
    home[options.ue[options.used]] = options.owner[options.used]
    ends = np.array([options.owner[alive], home[options.ue[alive]]])
    moves = alive & options.chosen
    if dual.prices.handover[0] > 0 or np.unique(options.ue[moves]).size > dual.network.max_handovers:
        ends = np.hstack([ends, [options.owner[moves], np.full(moves.sum(), owners - 1)]])
    return components(owners, ends[0], ends[1])


def _part_of(dual: Lagrangian, options: Options, group: Ints, free: Flags) -> Part:
    is_link = group < dual.network.links.size
    own_moves = (options.used & options.chosen)[group[free]].sum()
    return Part(
        links=group[free & is_link],
        fixed=group[~free & is_link],
        optional=options.ue[group[free & ~is_link]],
        max_handovers=int(dual.network.max_handovers - dual.association.handovers[0] + own_moves),
    )
