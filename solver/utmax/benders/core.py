"""Cut the network down to the links that a better scheme could use, and split what is left into parts.

The bound exceeds the scheme by the sum of the bidders' slacks: those of the nodes, the bench and the
handover limit. A part's share of that is its room. An option that lowers the bound by more than
the room cannot make the part better.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.benders.part import Part
from utmax.bound.dual import Dual
from utmax.bound.losses import Losses
from utmax.graphs import components, split_by

_NOISE = 1e-9


class Options(NamedTuple):
    """Every link, then every place on the bench. A `bidder` is a node, or a class of the bench after them."""

    ue: Ints
    bidder: Ints
    taking: Floats
    leaving: Floats
    used: Flags
    chosen: Flags


def split_core(dual: Dual, losses: Losses) -> list[tuple[Part, float]]:
    """The parts that have a choice left, each with its room. Elsewhere the scheme cannot be bettered."""
    options, slack = _list_options(dual, losses), np.maximum(dual.slacks(), 0.0)
    alive = np.ones(options.ue.size, np.bool_)
    while True:
        part_of_bidder = _connect(dual, options, alive, slack.size)
        part, room = part_of_bidder[options.bidder], np.bincount(part_of_bidder, slack)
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


def _list_options(dual: Dual, losses: Losses) -> Options:
    network, link = dual.network, dual.seating.link
    ue = network.links["ue"]
    groups = [Options(ue, network.links["node"], *losses[:2], link[ue] == np.arange(ue.size), network.chosen)]
    for bidder, bid in enumerate(dual.bench_bids, network.nodes.size):
        taking, leaving, size = np.maximum(-bid.worth, 0.0), np.maximum(bid.worth, 0.0), bid.ues.size
        bidders = np.full(size, bidder, np.int32)
        groups.append(
            Options(bid.ues, bidders, taking, leaving, link[bid.ues] == NONE, np.zeros(size, np.bool_))
        )
    return Options(*(np.concatenate(column) for column in zip(*groups, strict=True)))


def _connect(dual: Dual, options: Options, alive: Flags, bidders: int) -> Ints:
    """Number the sets of bidders that UEs tie together. The last bidder is the handover limit."""
    home = np.empty(dual.network.ues.size, np.int32)
    home[options.ue[options.used]] = options.bidder[options.used]
    ends = np.array([options.bidder[alive], home[options.ue[alive]]])
    moves = alive & options.chosen
    if dual.prices.handover[0] > 0 or np.unique(options.ue[moves]).size > dual.network.max_handovers:
        ends = np.hstack([ends, [options.bidder[moves], np.full(moves.sum(), bidders - 1)]])
    return components(bidders, ends[0], ends[1])


def _part_of(dual: Dual, options: Options, group: Ints, free: Flags) -> Part:
    is_link = group < dual.network.links.size
    own_moves = (options.used & options.chosen)[group[free]].sum()
    return Part(
        links=group[free & is_link],
        fixed=group[~free & is_link],
        benchable=options.ue[group[free & ~is_link]],
        max_handovers=int(dual.network.max_handovers - dual.seating.handovers[0] + own_moves),
    )
