"""The columns and rows that make a master's solution an association, and the feasibility cuts.

    planned:       Σ lo·x ≤ budget
    round robin:   Σ min(weight·level, hi)·x ≤ budget   if link k is taken, at level = lo_k / weight_k

Shares only rise with the level, so a set that breaks the second cannot give link k its floor.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.benders.mip import Model
from utmax.benders.part import Part
from utmax.model.problem import SHARE_TOLERANCE
from utmax.state.graphs import split_by
from utmax.state.network import Network
from utmax.state.water_filling import INFEASIBLE, fill_node

_MOST_FLOOR_ROWS = 40


class Choice(NamedTuple):
    """What a master decides at one node: a column for each of `links`. The `fixed` links are always there."""

    node: int
    links: Ints
    columns: Ints
    fixed: Ints

    def members(self, taken: Flags) -> Ints:
        return np.concatenate([self.fixed, self.links[taken]])


class Assignment:
    """Each free UE takes one link or none, within the seats and the handover limit."""

    def __init__(self, model: Model, network: Network, part: Part) -> None:
        self._model, self._network, self._part = model, network, part
        self.link_columns = model.add_choices(np.zeros(part.links.size))
        self.unserved_columns = model.add_choices(np.zeros(part.optional.size))
        self.columns = np.concatenate([self.link_columns, self.unserved_columns])
        self._owner = np.concatenate([network.links["ue"][part.links], part.optional])
        self._option = np.concatenate([part.links, np.full(part.optional.size, NONE, np.int32)])
        self.columns_by_ue = split_by(self.columns, self._owner)
        for columns in self.columns_by_ue:
            model.exactly(columns, 1, 1)

        self.choices = [
            self._choice_at(node) for node in np.unique(network.links["node"][part.links]).tolist()
        ]
        for choice in self.choices:
            free_seats = network.nodes["seats"][choice.node] - choice.fixed.size
            if free_seats < choice.links.size:
                model.at_most(choice.columns, 1, free_seats)
        chosen = self.link_columns[network.chosen[part.links]]
        if part.max_handovers < chosen.size:
            model.at_most(chosen, 1, part.max_handovers)

    def read(self, values: Floats, others: Ints) -> Ints:
        """Every UE's link: the free ones' from the columns' values, and the rest from `others`."""
        link, taken = others.copy(), values[self.columns] > 0.5
        link[self._owner[taken]] = self._option[taken]
        return link

    def taken(self, choice: Choice, link: Ints) -> Flags:
        """Which of a node's free links an association uses."""
        return np.asarray(link[self._network.links["ue"][choice.links]] == choice.links)

    def exclude(self, link: Ints) -> None:
        """Rule out exactly this association."""
        taken = link[self._owner] == self._option
        self._model.at_most(self.columns[taken], 1, taken.sum() - 1)

    def add_floor_rows(self, choices: list[Choice] | None = None) -> None:
        """State ahead what feasibility cuts would find one by one."""
        for choice in self.choices if choices is None else choices:
            self._add_floor_sum(choice)
            if self._network.nodes["round_robin"][choice.node]:
                links = choice.members(np.ones(choice.links.size, np.bool_))
                for link in links[np.argsort(-self._least_level(links), kind="stable")[:_MOST_FLOOR_ROWS]]:
                    self._add_level_row(choice, link)

    def cut_off_overloads(self, link: Ints) -> int:
        """Add a feasibility cut for each node that cannot serve its UEs, and return how many."""
        cuts = 0
        for choice in self.choices:
            taken = self.taken(choice, link)
            members = choice.members(taken)
            if fill_node(self._network, choice.node, members)[1] == INFEASIBLE:
                cuts += 1
                if self._network.nodes["round_robin"][choice.node]:
                    self._add_level_row(choice, members[np.argmax(self._least_level(members))])
                else:
                    self._add_floor_sum(choice)
                # The master's tolerance could let the same set through again.
                self._model.at_most(choice.columns[taken], 1, taken.sum() - 1)
        return cuts

    def _choice_at(self, node: int) -> Choice:
        ends = self._network.nodes["start"][node], self._network.nodes["stop"][node]
        free, fixed = (slice(*np.searchsorted(links, ends)) for links in (self._part.links, self._part.fixed))
        return Choice(node, self._part.links[free], self.link_columns[free], self._part.fixed[fixed])

    def _least_level(self, links: Ints) -> Floats:
        return np.asarray(self._network.links["lo"][links] / self._network.links["weight"][links])

    def _add_floor_sum(self, choice: Choice) -> None:
        """Σ lo ≤ budget."""
        lo = self._network.links["lo"]
        self._limit_load(choice, lo[choice.links], lo[choice.fixed].sum(), None)

    def _add_level_row(self, choice: Choice, link: int) -> None:
        """With `link` on a round-robin node, all the shares must fit at the level that meets its floor."""
        links, level = self._network.links, self._least_level(np.array([link]))
        free, fixed = (
            np.minimum(links["weight"][at] * level, links["hi"][at]) for at in (choice.links, choice.fixed)
        )
        self._limit_load(choice, free, fixed.sum(), choice.links == link if link in choice.links else None)

    def _limit_load(self, choice: Choice, shares: Floats, fixed_load: float, only_with: Flags | None) -> None:
        node = self._network.nodes[choice.node]
        room = node["budget"] + 2 * SHARE_TOLERANCE - fixed_load
        overflow = np.sort(shares)[::-1][: node["seats"] - choice.fixed.size].sum() - room
        if overflow > 0:
            if only_with is not None:
                shares, room = shares + overflow * only_with, room + overflow
            self._model.at_most(choice.columns, shares, room)
