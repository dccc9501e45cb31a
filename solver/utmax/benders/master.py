"""The Benders master problem of one part (the paper's section 3.2). With x = 1 on the links taken,

    max Σ over nodes of θ   subject to   one link or none for each UE, the seats, the unserved weights,
                                         the handover limit, the feasibility cuts, and θ ≤ each optimality cut

Every cut holds for every association, so its optimum bounds the utility. It is stated as the gain over a
starting scheme, with each node's θ net of the UE prices, which keeps its numbers small and gives θ limits.
"""

from typing import NamedTuple

import numpy as np

from utmax.arrays import NONE, Flags, Floats, Ints
from utmax.benders.exact_nodes import Terms, add_head_counts, add_sets
from utmax.benders.feasibility import Assignment, Choice
from utmax.benders.mip import Model
from utmax.benders.optimality_cuts import Cut, price_cut, set_cut, summed
from utmax.benders.part import Part
from utmax.state.association import Association
from utmax.state.network import Network
from utmax.state.unserved import WEIGHT_TOLERANCE
from utmax.state.water_filling import INFEASIBLE, fill_node

_TIGHT = 1e-7
_SEED_STEPS = (0.0, -1.0, 1.0, -2.5, 2.5)  # in heads more or fewer than the node has


class Start(NamedTuple):
    """A feasible scheme, and prices that bound how much better another can be.

    At those prices, each node's utility less charges can rise by at most its `slack`, and all of
    them with the unserved and the handover limit by at most `room`.
    """

    association: Association
    ue_price: Floats
    handover_price: float
    slack: Floats
    room: float


class Master:
    """With `one_cut` it is the paper's: one estimate for all nodes, and no cuts until they are found."""

    def __init__(self, network: Network, part: Part, start: Start, stop: Flags, *, one_cut: bool) -> None:
        self._network, self._part, self._start, self._one_cut = network, part, start, one_cut
        self.model = Model(stop)
        self.assignment = Assignment(self.model, network, part)
        self._price_unserved_and_handovers()
        self._estimates: list[tuple[int, list[Terms]]] = []
        pooled: list[Terms] = []
        for choice in self.assignment.choices:
            terms = self._terms_of(choice)
            if one_cut and self._cuts_are_tight(choice):
                pooled.append(terms)
            elif not self._state_outright(terms):
                self._add_estimate([terms])
        if pooled:
            self._add_estimate(pooled)
        if not one_cut:
            self._seed()

    def gain_of(self, link: Ints) -> float:
        """Water-fill an association. It is INFEASIBLE also if it breaks the handover limit."""
        if (
            np.isin(self._part.links, link)[self._network.chosen[self._part.links]].sum()
            > self._part.max_handovers
        ):
            return INFEASIBLE
        before = self._start.association.loads["utility"]
        return sum(self._fill(choice, link)[1] - before[choice.node] for choice in self.assignment.choices)

    def add_cuts(self, link: Ints, values: Floats | None = None) -> int:
        """Add the optimality cuts of an association, or those that `values` violate. Returns how many."""
        added = 0
        for estimate, group in self._estimates:
            cuts, promised, value = [], 0.0, 0.0
            for terms in group:
                taken, (level, utility) = (
                    self.assignment.taken(terms.choice, link),
                    self._fill(terms.choice, link),
                )
                cuts.append(price_cut(self._network, terms, level))
                promised += cuts[-1].at(taken)
                value += utility - terms.charge[taken].sum() - terms.base
            if value == INFEASIBLE or (values is not None and values[estimate] <= value + _TIGHT):
                continue
            self._add_cut(estimate, summed(cuts))
            added += 1
            if len(group) == 1 and promised > value + _TIGHT:
                self._add_cut(estimate, set_cut(group[0], taken, value))
                added += 1
        return added

    def _fill(self, choice: Choice, link: Ints) -> tuple[float, float]:
        return fill_node(self._network, choice.node, choice.members(self.assignment.taken(choice, link)))

    def _terms_of(self, choice: Choice) -> Terms:
        network, start = self._network, self._start
        charge = start.ue_price[network.links["ue"][choice.links]]
        charge += start.handover_price * network.chosen[choice.links]
        own = charge[self.assignment.taken(choice, start.association.link)].sum()
        base, most = (
            start.association.loads["utility"][choice.node] - own,
            start.slack[choice.node] + _TIGHT / 10,
        )
        return Terms(choice, charge, float(base), min(most - start.room, 0.0) - 10 * _TIGHT, float(most))

    def _price_unserved_and_handovers(self) -> None:
        """Give back what the nodes are charged, and keep the unserved weights as they are."""
        network, part, start, model = self._network, self._part, self._start, self.model
        refund = start.handover_price * network.chosen[part.links]
        model.set_gains(self.assignment.link_columns, refund)
        model.offset -= refund[start.association.link[network.links["ue"][part.links]] == part.links].sum()

        ues, left_out = network.ues[part.optional], start.association.link[part.optional] == NONE
        model.set_gains(self.assignment.unserved_columns, -start.ue_price[part.optional])
        model.offset += start.ue_price[part.optional][left_out].sum()
        for members in (ues["attached"], ~ues["attached"]):
            columns, weight = self.assignment.unserved_columns[members], ues["weight"][members]
            unit, total = weight.min(initial=1.0), weight[left_out[members]].sum()
            for sign in (1, -1):
                model.at_most(columns, sign * weight / unit, (sign * total + 2 * WEIGHT_TOLERANCE) / unit)

    def _cuts_are_tight(self, choice: Choice) -> bool:
        links = self._network.links
        return not self._network.nodes["round_robin"][choice.node] or links["offset"][choice.links[0]] == 0

    def _state_outright(self, terms: Terms) -> bool:
        if not self._network.nodes["round_robin"][terms.choice.node]:
            return False
        return add_head_counts(self.model, self._network, terms) or add_sets(self.model, self._network, terms)

    def _add_estimate(self, group: list[Terms]) -> None:
        least, most = sum(terms.least for terms in group), sum(terms.most for terms in group)
        self._estimates.append((self.model.add_estimate(least, most), group))

    def _add_cut(self, estimate: int, cut: Cut) -> None:
        self.model.at_most(np.append(cut.columns, estimate), np.append(-cut.slopes, 1.0), cut.constant)

    def _seed(self) -> None:
        """Cuts around the level that each node has now."""
        for estimate, (terms,) in self._estimates:
            self.assignment.add_floor_rows([terms.choice])
            load = self._start.association.loads[terms.choice.node]
            for heads in _SEED_STEPS:
                level = load["level"] * np.exp(heads / (load["count"] + 1))
                self._add_cut(estimate, price_cut(self._network, terms, float(level)))
