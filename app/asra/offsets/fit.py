"""Fit the offsets to the samples: maximise Σ weight · ln rate after replaying the handover rule.

The search goes from coarse to fine: carriers, cells, relations. It sees only the fitted samples. Finer stages
have more freedom to fit noise, so a stage is kept only if the checked samples gain by it too, and then each
of its changes by which they gain nothing is taken back. The carriers' change is one decision, and is checked
as one: judged relation by relation, on a few UEs each, it would lose to chance. It is only taken back where
no UE comes near.

A limit on the number of changes is met by putting a cost on each. It rises until few enough are left, and
then falls again, so that the room which is left goes to the moves that gain most for each change.
"""

from collections.abc import Callable, Sequence

import numpy as np

import utmax
from asra.offsets import moves
from asra.offsets.carriers import fit_carriers
from asra.offsets.kernels.records import CHECKED, Acceptance, Moves, Offsets
from asra.offsets.network import SampledNetwork
from asra.offsets.search import ROUNDING, Search
from asra.schema.offsets import Reason, StageName
from asra.snapshot.table import pick
from utmax.arrays import Ints

# Gains and costs are in utility: 1 is one UE of mean weight whose rate rises by a factor of e.
_LEAST_GAIN = 0.25
_CHANCE_GAIN = 0.2
"""The standard deviation of what one moved UE gains. A stage must beat that of their sum."""
_LOWEST_COST = 0.05
_MOST_PASSES = 3
_REACH_DB = 3.0
# The hysteresis swallows small steps at first, so a stage starts with a pass of long ones.
_LONG_STEPS_DB = (2, -2, 4, -4, 6, -6, 8, -8, 12, -12)
_SHORT_STEPS_DB = (1, -1, 2, -2)

_GAINS = Acceptance(on_fitted=True, on_checked=False, least_gain=_LEAST_GAIN)
_CHECKED_LOSE_NOTHING = Acceptance(on_fitted=False, on_checked=True, least_gain=-ROUNDING)
_SAMPLES_LOSE_NOTHING = Acceptance(on_fitted=True, on_checked=True, least_gain=-ROUNDING)


class Fit:
    """`go_on` is told what is about to be done. False ends the search; what it has found is still checked."""

    def __init__(
        self, network: SampledNetwork, start: Offsets, carrier: Ints, go_on: Callable[[str], bool]
    ) -> None:
        self.offsets, self._by_carrier_db = start, start.db
        self.stages: list[tuple[StageName, int, utmax.Allocation]] = []
        """Each stage's name, and the number of changes and the rates after it."""
        self._network, self._start, self._carrier, self._go_on = network, start, carrier, go_on
        self._rates = self._allocate(start)
        cell, sector = np.arange(len(carrier)), moves.find_sectors(start, carrier, network.hearing)
        self._by_cell = [moves.outer_borders(start, cell)]
        if (sector != cell).any():
            self._by_cell = [
                moves.outer_borders(start, sector),
                *self._by_cell,
                moves.carrier_borders(start, carrier),
            ]
        self._by_relation = [moves.shared_borders(start, cell), moves.single_relations(start)]

    def run(self, max_changes: int | None) -> None:
        start, network = self._start, self._network
        self.stages.append(("present", 0, network.allocate(network.replay(start.present_db)[0])))
        starting_rates = self._rates
        self._keep_if_better(
            "carriers", fit_carriers(network, start, self._carrier, lambda: self._go_on("carriers"))
        )
        self._by_carrier_db = self.offsets.db
        self._keep_if_better("cells", self._search("cells", self._by_cell))
        self._keep_if_better("relations", self._search("relations", self._by_relation))

        self._go_on("pruning")
        search = Search(network, self.offsets)
        search.take_back(self._by_carrier_db, _CHECKED_LOSE_NOTHING)
        spared = (search.offsets.db == self._by_carrier_db) & search.within_reach(_REACH_DB)
        search.take_back(np.where(spared, search.offsets.db, start.present_db), _SAMPLES_LOSE_NOTHING)
        if max_changes is not None and search.offsets.changes > max_changes:
            search = self._within(search, max_changes)
        self.offsets, self._rates = start, starting_rates
        self._keep_if_better("pruning", search.offsets)

    def reasons(self) -> list[Reason | None]:
        """For each relation: why it changes."""
        db, gainful = self.offsets.db, Search(self._network, self.offsets).gainful()
        by_carrier = (db == self._by_carrier_db) & (db != self._start.db)
        choices = [db == self.offsets.present_db, gainful, by_carrier]
        return pick([None, "gain", "carrier", "safety"], np.select(choices, [0, 1, 2], 3))

    def _search(self, name: str, kinds: Sequence[Moves]) -> Offsets:
        search = Search(self._network, self.offsets)
        for number in range(1, _MOST_PASSES + 1):
            steps_db = _LONG_STEPS_DB if number == 1 else _SHORT_STEPS_DB
            if not self._go_on(f"{name}, pass {number}"):
                break
            if not search.improve(kinds, steps_db, _GAINS) and number > 1:
                break
        return search.offsets

    def _within(self, search: Search, max_changes: int) -> Search:
        present_db, cost = self._start.present_db, _LOWEST_COST
        while search.offsets.changes > max_changes:
            if cost > len(self._network.reports.use) or not self._go_on("limiting the changes"):
                search = Search(self._network, self._start)  # what is left cannot go piece by piece
                break
            cost *= 2
            search.take_back(present_db, _SAMPLES_LOSE_NOTHING._replace(change_cost=cost), self._by_cell)

        thinned_db = search.offsets.db.copy()
        while (
            cost >= _LOWEST_COST
            and search.offsets.changes < max_changes
            and self._go_on("limiting the changes")
        ):
            acceptance = _GAINS._replace(change_cost=cost, max_changes=max_changes)
            if search.improve([*self._by_relation, *self._by_cell], _LONG_STEPS_DB, acceptance):
                search.take_back(present_db, _SAMPLES_LOSE_NOTHING._replace(change_cost=cost / 2))
            cost /= 2
        search.take_back(thinned_db, _CHECKED_LOSE_NOTHING._replace(max_changes=max_changes))
        search.take_back(present_db, _SAMPLES_LOSE_NOTHING)
        return search

    def _keep_if_better(self, name: StageName, offsets: Offsets) -> None:
        network, rates = self._network, self._allocate(offsets)
        moved = network.replay(offsets.db)[0] != network.replay(self.offsets.db)[0]
        chance = _CHANCE_GAIN * np.sqrt(
            np.sum(network.reports.weight[moved & (network.reports.use == CHECKED)] ** 2)
        )
        if network.gain(rates, self._rates, CHECKED) > max(chance, _LEAST_GAIN):
            self.offsets, self._rates = offsets, rates
        self.stages.append((name, self.offsets.changes, self._rates))

    def _allocate(self, offsets: Offsets) -> utmax.Allocation:
        return self._network.allocate(self._network.replay(offsets.db)[0])
