"""Round-robin nodes stated outright in a master, since their cuts are valid but need not be tight.

A node takes exactly one of its listed sets, or one head count with that many links, each at its true
utility. Only sets that cannot be in a better scheme are left out, so the master stays a relaxation.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import Floats, Ints
from utmax.benders.feasibility import Choice
from utmax.benders.mip import Model
from utmax.native.compiled import kernel
from utmax.state.network import Network
from utmax.state.water_filling import INFEASIBLE, SLACK_LEVEL, utility_at, water_fill

_MOST_FREE_LINKS = 14
_MOST_SETS = 300
_MOST_HEAD_COUNT_COLUMNS = 20_000


class Terms(NamedTuple):
    """A master values a node at its utility, less `charge` for each free link taken, less `base`.

    That is 0 for the scheme that the master starts from, and at most `most`. No better scheme has it
    below `least`.
    """

    choice: Choice
    charge: Floats
    base: float
    least: float
    most: float


def add_sets(model: Model, network: Network, terms: Terms) -> bool:
    """One column for each set of UEs that a better scheme could put there. False if they are too many."""
    choice = terms.choice
    if choice.links.size > _MOST_FREE_LINKS:
        return False
    values = value_sets(network, choice.node, choice.fixed, choice.links, terms.charge) - terms.base
    sets = np.flatnonzero(values >= terms.least)
    if sets.size > _MOST_SETS:
        return False
    columns = model.add_choices(values[sets], "implied")
    model.exactly(columns, 1, 1)
    for bit, column in enumerate(choice.columns):
        _add_sum(model, column, columns[(sets >> bit) & 1 == 1])
    return True


def add_head_counts(model: Model, network: Network, terms: Terms) -> bool:
    """For equal shares: a column for each head count, and for each link at it. False if they are too many."""
    choice = terms.choice
    node, fixed = network.nodes[choice.node], choice.fixed.size
    counts = np.arange(fixed, min(node["seats"], fixed + choice.links.size) + 1, dtype=np.int32)
    if not node["uniform"] or counts.size * choice.links.size > _MOST_HEAD_COUNT_COLUMNS:
        return False
    utility = _utility_by_count(network, choice.node, np.concatenate([choice.fixed, choice.links]), counts)
    count_columns, columns_by_link = [], [[] for _ in choice.links]  # type: list[int], list[list[int]]
    for joining, row in enumerate(utility):
        own, profits = row[:fixed].sum() - terms.base, row[fixed:] - terms.charge
        top = np.sort(profits)[::-1][:joining]
        spare = own + top.sum() - terms.least
        if spare < 0:
            continue
        count_columns.append(int(model.add_choices(np.array([own]))[0]))
        if joining:
            viable = np.flatnonzero(profits >= top[-1] - spare)
            columns = model.add_choices(profits[viable], "implied")
            model.exactly([*columns, count_columns[-1]], [1] * columns.size + [-joining], 0)
            for position, column in zip(viable, columns, strict=True):
                model.at_most([column, count_columns[-1]], [1, -1], 0)
                columns_by_link[position].append(column)
    model.exactly(count_columns, 1, 1)
    for column, parts in zip(choice.columns, columns_by_link, strict=True):
        _add_sum(model, column, np.array(parts, np.int32))
    return True


def _add_sum(model: Model, total: int, parts: Ints) -> None:
    model.exactly([*parts, total], [1] * parts.size + [-1], 0)


@kernel
def value_sets(network: Network, node: int, fixed: Ints, free: Ints, charge: Floats) -> Floats:
    """Utility less charges for each subset of `free`, which is numbered by its bits."""
    values, members = np.empty(1 << free.size), np.empty(fixed.size + free.size, np.int32)
    for position in range(fixed.size):
        members[position] = fixed[position]
    level = SLACK_LEVEL
    for subset in range(values.size):
        count, charged = fixed.size, 0.0
        for bit in range(free.size):
            if subset >> bit & 1:
                members[count] = free[bit]
                count, charged = count + 1, charged + charge[bit]
        level, utility = water_fill(network.links, network.nodes[node], members[:count], level)
        values[subset] = utility - charged
    return values


@kernel
def _utility_by_count(network: Network, node: int, links: Ints, counts: Ints) -> Floats:
    utility = np.empty((counts.size, links.size))
    for row in range(counts.size):
        share = network.nodes[node].budget / max(counts[row], 1)
        for column in range(links.size):
            link = network.links[links[column]]
            fits = share >= link.lo or not network.nodes[node].round_robin
            utility[row, column] = utility_at(link, max(share, link.lo)) if fits else INFEASIBLE
    return utility
