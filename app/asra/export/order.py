"""A safe order for a part of a scheme's handovers. Moves left out keep their seats, so steps can change."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import compress

import numpy as np

from asra.export.seats import SeatChange, take_seats
from asra.planning import SchemeTables
from asra.planning.problem import build_problem
from asra.planning.recover import assigned_links
from asra.planning.room import Capacity, Claim, Room
from asra.planning.steps import order_moves
from asra.planning.transition import Transition
from asra.snapshot import SnapshotTables
from utmax.arrays import NONE, Ints


def steps_of(snapshot: SnapshotTables, scheme: SchemeTables, movers: list[int]) -> dict[int, int]:
    """The step of each of these UEs that has room on its target though only these move."""
    instance = build_problem(snapshot, scheme.header.basis)
    problem, equal_shares = instance.problem, instance.options.is_baseline
    planned = assigned_links(instance, scheme)
    link = np.where(planned == NONE, NONE, problem.present_link)
    after = instance.associate(planned)
    capacity = Capacity(after, equal_shares=equal_shares)
    # A UE with no node yet attaches after the handovers, so it takes no seat before them.
    seated = list(compress(movers, take_seats(_seat_changes(capacity, link, planned, movers))))
    link[seated] = planned[seated]
    steps = order_moves(Transition(replace(after, link=link), equal_shares=equal_shares))
    return dict(zip(sorted(seated), steps.tolist(), strict=True))


def _seat_changes(capacity: Capacity, present: Ints, planned: Ints, movers: list[int]) -> list[SeatChange]:
    room = cache(capacity.empty_room)

    def seats(links: Ints) -> Iterator[tuple[Room, Claim]]:
        return zip(map(room, capacity.radios(links).tolist()), capacity.claims(links), strict=True)

    attached = np.flatnonzero(present != NONE)
    for ue, (source, claim) in zip(attached.tolist(), seats(present[attached]), strict=True):
        source.add(ue, claim)
    changes = zip(movers, seats(present[movers]), seats(planned[movers]), strict=True)
    return [SeatChange(ue, *held, *wanted) for ue, held, wanted in changes]
