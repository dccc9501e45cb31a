"""Local search among the allowed offsets. Every state that it passes through is safe."""

from collections.abc import Sequence

import numpy as np

from asra.offsets import moves
from asra.offsets.kernels.records import Acceptance, Moves, Offsets, Scratch
from asra.offsets.kernels.steps import TAKE_BACK
from asra.offsets.kernels.sweep import sweep
from asra.offsets.network import SampledNetwork
from utmax.arrays import Flags, Floats

ROUNDING = 1e-9
"""A gain below this is none."""


class Search:
    """Works on its own copy of the offsets."""

    def __init__(self, network: SampledNetwork, offsets: Offsets) -> None:
        self.offsets = offsets._replace(
            db=offsets.db.copy(), wanted_db=offsets.wanted_db.copy(), potential_db=offsets.potential_db.copy()
        )
        self._hearing, self._loads = network.hearing, network.loads(offsets.db)

    def improve(self, kinds: Sequence[Moves], steps_db: Sequence[float], acceptance: Acceptance) -> int:
        """One pass over each kind of move. Returns how many were made."""
        return sum(self._sweep(kind, steps_db, acceptance)[0] for kind in kinds)

    def take_back(self, earlier_db: Floats, acceptance: Acceptance, groups: Sequence[Moves] = ()) -> None:
        """Return relations to these offsets, singly, by pairs and by `groups`, while that is accepted."""
        self.offsets = self.offsets._replace(earlier_db=earlier_db)
        cell = np.arange(len(self.offsets.potential_db))
        while True:
            differs = self.offsets.db != earlier_db
            both = differs & differs[self.offsets.reverse]
            kinds = [
                moves.single_relations(self.offsets, differs),
                moves.shared_borders(self.offsets, cell, both),
            ]
            if not self.improve([*kinds, *groups], [TAKE_BACK], acceptance):
                return

    def within_reach(self, margin_db: float) -> Flags:
        """For each relation: whether some UE is this near to taking it, now or with the present offset."""
        hearing, offsets = self._hearing, self.offsets
        relation = np.repeat(np.arange(len(offsets.db)), np.diff(hearing.first_source))
        highest_db = np.maximum(offsets.db, offsets.present_db) + margin_db
        is_near = hearing.target_dbm + highest_db[relation] >= self._loads.bar_dbm[hearing.source_link]
        return np.bincount(relation[is_near], minlength=len(offsets.db)) > 0

    def gainful(self) -> Flags:
        """For each relation: whether the samples would be worse off if it alone had its present offset."""
        offsets = self.offsets = self.offsets._replace(earlier_db=self.offsets.present_db)
        undo = moves.single_relations(offsets, offsets.db != offsets.present_db)
        gains = self._sweep(
            undo, [TAKE_BACK], Acceptance(on_fitted=True, on_checked=True, least_gain=np.inf)
        )[1]
        gainful = np.zeros(len(offsets.db), np.bool_)
        gainful[undo.relation] = np.isfinite(gains) & (gains < -ROUNDING)
        return gainful

    def _sweep(self, kind: Moves, steps_db: Sequence[float], acceptance: Acceptance) -> tuple[int, Floats]:
        gains, scratch = np.empty(len(kind.first) - 1), Scratch.of(len(self._loads.rest), len(steps_db))
        steps = np.array(steps_db, np.float64)
        return sweep(self._hearing, self._loads, self.offsets, kind, steps, acceptance, scratch, gains), gains
