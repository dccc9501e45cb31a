"""A safe order for a part of a scheme's handovers. Moves left out keep their seats, so steps can change."""

from itertools import compress

import numpy as np

from asra.export.seats import SeatChange, take_seats
from asra.planning import SchemeTables
from asra.planning.association import Association
from asra.planning.problem import build_problem
from asra.planning.recover import assigned_links
from asra.planning.room import Claim, Room
from asra.planning.steps import order_moves
from asra.planning.transition import Transition
from asra.snapshot import SnapshotTables
from utmax import Problem, allocate
from utmax.arrays import NONE, Ints


def steps_of(snapshot: SnapshotTables, scheme: SchemeTables, movers: list[int]) -> dict[int, int]:
    """The step of each of these UEs that has room on its target though only these move."""
    instance = build_problem(snapshot, scheme.header.basis)
    problem, equal_shares = instance.problem, instance.options.is_baseline
    planned = assigned_links(instance, scheme)
    link = np.where(planned == NONE, NONE, problem.present_link)
    # A UE with no node yet attaches after the handovers, so it takes no seat before them.
    seated = list(compress(movers, take_seats(_seat_changes(problem, link, planned, movers, equal_shares))))
    link[seated] = planned[seated]
    allocation = allocate(problem, link)
    after = Association(problem, link, allocation.share, allocation.rate_mbps)
    steps = order_moves(Transition(after, equal_shares=equal_shares))
    return dict(zip(sorted(seated), steps.tolist(), strict=True))


def _seat_changes(
    problem: Problem, present: Ints, planned: Ints, movers: list[int], equal_shares: bool
) -> list[SeatChange]:
    round_robin = problem.round_robin | equal_shares
    rooms = list(map(Room, problem.max_ues.tolist(), problem.budget.tolist(), round_robin.tolist()))

    def seat(link: int) -> tuple[Room, Claim]:
        weight = problem.weight.item(problem.link_ue[link])
        return rooms[problem.link_node[link]], Claim(
            problem.share_lo.item(link), problem.share_hi.item(link), weight
        )

    for ue in np.flatnonzero(present != NONE).tolist():
        room, claim = seat(present[ue])
        room.add(ue, claim)
    return [SeatChange(ue, *seat(present[ue]), *seat(planned[ue])) for ue in movers]
