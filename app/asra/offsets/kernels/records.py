"""The arrays that the kernels work on.

A *link* is one UE's reading of one cell. A *slot* is one cell in one sample, which has a load of its own.
"""

from typing import NamedTuple

import numpy as np

from asra.schema.offsets import OFFSETS_DB
from utmax.arrays import Flags, Floats, Ints

FITTED, CHECKED, REPORTED = range(3)
"""What a sample is used for."""

BUSY_WEIGHT, MET_WEIGHT, MET_SHARE, HEADS, OWN_UTILITY = range(5)
"""The columns of `Loads.terms` and `Loads.totals`."""

NO_LIMIT = 2**31 - 1
_MOST_RAISES = 400
"""Of potentials, for one move. A move that needs more counts as closing a ring."""

LOWEST_DB, HIGHEST_DB = OFFSETS_DB[0], OFFSETS_DB[-1]
ROUNDED_DOWN_DB = np.array(
    [max(value for value in OFFSETS_DB if value <= db) for db in range(LOWEST_DB, HIGHEST_DB + 1)], np.float64
)
"""The allowed offset at or below each whole dB, from `LOWEST_DB` up."""


class Hearing(NamedTuple):
    """What the handover rule needs. Links are in the order of their UEs."""

    hysteresis_db: float
    first_link: Ints
    """By UE, with one more at the end."""
    start: Ints
    """By UE: the link that it is on when it reports."""
    link_ue: Ints
    rsrp_dbm: Floats
    first_pair: Ints
    """By link: where its row of `pair_relation` starts."""
    pair_relation: Ints
    """For each two links of one UE: the relation between their cells, or -1 for no handover."""
    first_source: Ints
    """By relation, with one more at the end: where its `source_link`s start."""
    source_link: Ints
    """For each relation: the links to its source of the UEs that also hear its target."""
    target_dbm: Floats
    """For each `source_link`: how well that UE hears the target."""


class Loads(NamedTuple):
    """Where the UEs rest, and the sums from which each slot's utility follows."""

    rest: Ints
    """By UE: the link that it rests on."""
    bar_dbm: Floats
    """By link: the RSRP + offset that a neighbour must beat to change the UE's way. Infinite off that way."""
    use: Ints
    """By UE: the use of its sample."""
    slot: Ints
    below_floor: Flags
    """By link: no change may leave the UE here."""
    terms: Floats
    """By link: what it adds to its slot's totals."""
    totals: Floats
    budget: Floats
    seats: Floats
    seat_penalty: float


class Offsets(NamedTuple):
    """The offsets in dB, their limits, and the proof that no ring is closed. Arrays are by relation."""

    db: Floats
    wanted_db: Floats
    """Before rounding down to an allowed value, so that a move and its opposite cancel."""
    potential_db: Floats
    """By cell. db ≤ potential[target] − potential[source] + allowance holds for every relation."""
    allowance_db: Floats
    present_db: Floats
    earlier_db: Floats
    """What taking a change back returns to."""
    lowest_db: Floats
    highest_db: Floats
    pair_limit_db: Floats
    """The most that a relation and its reverse may sum to."""
    source: Ints
    target: Ints
    reverse: Ints
    first_relation: Ints
    """By cell, with one more at the end. Relations are in the order of their sources."""

    @property
    def changes(self) -> int:
        return int(np.count_nonzero(self.db != self.present_db))


class Moves(NamedTuple):
    """Groups of relations that change together, each by its sign times one step."""

    first: Ints
    relation: Ints
    sign: Floats


class Acceptance(NamedTuple):
    """A move is made if it gains `least_gain`, and `change_cost` more for each change that it adds."""

    on_fitted: bool
    """Whether the gain on the fitted samples counts."""
    on_checked: bool
    least_gain: float
    change_cost: float = 0.0
    max_changes: int = NO_LIMIT


class Scratch(NamedTuple):
    listed: Flags
    ues: Ints
    trial_link: Ints
    raised: Ints
    former_db: Floats
    step_gain: Floats

    @classmethod
    def of(cls, ue_count: int, step_count: int) -> "Scratch":
        ues, links, raised = (np.zeros(size, np.int32) for size in (ue_count, ue_count, _MOST_RAISES))
        return cls(
            np.zeros(ue_count, np.bool_), ues, links, raised, np.zeros(len(raised)), np.zeros(step_count)
        )
