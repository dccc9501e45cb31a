"""What reported outcomes teach a network's later plans: hold a UE that just moved, back off from failures.

`at_s` is on the clock of the network's snapshots, and `reported_s` on the service's: `clocks.py` says why
there are two. Both are seconds since 1970.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from asra.errors import InputError
from asra.planning.clocks import outcome_time
from asra.planning.scheme import SchemeTables
from asra.schema.base import Model
from asra.schema.feedback import Outcome
from asra.schema.scheme import Steering
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import MISSING, IdIndex, canonical_id
from asra.snapshot.ranges import quote

FIRST_BACKOFF_S = 300.0
LONGEST_BACKOFF_S = 12 * 3600.0
FORGET_AFTER_S = 24 * 3600.0
_REVERSAL_WINDOW_S = 600.0


class Move(NamedTuple):
    """A UE's last handover that was reported done."""

    source: str
    target: str
    at_s: float
    job_id: str
    reported_s: float = 0


class Failure(NamedTuple):
    """A UE's failures in a row to reach one node, and the last of them."""

    times: int
    at_s: float
    job_id: str
    reported_s: float = 0

    @property
    def backoff_s(self) -> float:
        doublings = min(self.times - 1, 16)
        return min(FIRST_BACKOFF_S * 2.0**doublings, LONGEST_BACKOFF_S)

    @property
    def until_s(self) -> float:
        return self.at_s + self.backoff_s


class SteeringMemory(Model):
    """Plain data, stored for each network. Keys are canonical ids: of UEs, and then of nodes."""

    version: Literal[1] = 1
    moves: dict[str, Move] = Field(default={})
    failures: dict[str, dict[str, Failure]] = Field(default={})
    expires_at: datetime | None = None
    """When it can be deleted, by the real clock."""

    @model_validator(mode="after")
    def _date_reports(self) -> Self:
        """An entry that was stored without the time of its report takes that of the memory's last."""
        if self.expires_at:
            last_s = self.expires_at.timestamp() - FORGET_AFTER_S
            self.moves.update(
                {
                    ue: move._replace(reported_s=last_s)
                    for ue, move in self.moves.items()
                    if not move.reported_s
                }
            )
            for by_node in self.failures.values():
                by_node.update(
                    {
                        node: last._replace(reported_s=last_s)
                        for node, last in by_node.items()
                        if not last.reported_s
                    }
                )
        return self


def remember(
    memory: SteeringMemory,
    scheme: SchemeTables,
    outcomes: Sequence[Outcome],
    *,
    job_id: str,
    now: datetime,
    submitted_at: datetime | None = None,
) -> SteeringMemory:
    """The memory with these outcomes of the job's handovers. Reporting one again changes nothing.

    `submitted_at` is when the job's snapshot arrived, by the clock of `now`; by default, as it was measured.
    """
    measured_at, now_s = scheme.header.basis.measured_at, now.timestamp()
    submitted_at = submitted_at or measured_at
    # By our own clock, so that one misdated snapshot cannot erase what is known of other UEs.
    oldest_s = now_s - FORGET_AFTER_S
    moves = {ue: move for ue, move in memory.moves.items() if move.reported_s > oldest_s}
    failures = {
        ue: {node: failure for node, failure in by_node.items() if failure.reported_s > oldest_s}
        for ue, by_node in memory.failures.items()
    }

    def follows(at_s: float, earlier: Move | Failure) -> bool:
        """A job that arrived after a report is later than that, whatever their dates say."""
        return earlier.at_s <= at_s or earlier.reported_s <= submitted_at.timestamp()

    for position, (ue, source, target) in enumerate(_handovers_of(scheme, outcomes)):
        outcome, place = outcomes[position], f"[{position}].at"
        at = outcome_time(
            outcome.at, measured_at=measured_at, submitted_at=submitted_at, now=now, place=place
        )
        at_s = at.timestamp()
        move, failure = moves.get(ue), failures.setdefault(ue, {}).get(target)
        if outcome.result == "done":
            if failure and (failure.job_id == job_id or follows(at_s, failure)):
                del failures[ue][target]
            if not move or (move.job_id != job_id and follows(at_s, move)):
                moves[ue] = Move(source, target, at_s, job_id, now_s)
        elif not failure or failure.job_id != job_id:
            times = failure.times if failure and at_s - failure.at_s < FORGET_AFTER_S else 0
            last_s = failure.at_s if failure and not follows(at_s, failure) else at_s
            failures[ue][target] = Failure(times + 1, last_s, job_id, now_s)
            if move and move.job_id == job_id:
                del moves[ue]
    failures = {ue: by_node for ue, by_node in failures.items() if by_node}
    if (moves, failures) == (memory.moves, memory.failures):
        return memory
    return SteeringMemory(moves=moves, failures=failures, expires_at=now + timedelta(seconds=FORGET_AFTER_S))


def recall(
    memory: SteeringMemory, snapshot: SnapshotTables, measured_at: datetime, now: datetime | None = None
) -> Steering:
    """What the memory rules out for this snapshot, which arrived at `now`."""
    times_s = measured_at.timestamp(), (now or datetime.now(UTC)).timestamp()
    dwell_s = min(snapshot.header.policy.min_dwell_s, FORGET_AFTER_S)

    def is_present(ue: str) -> bool:
        return snapshot.ue_index.find(ue) != MISSING

    backed_off = {
        ue: [node for node, failure in by_node.items() if _age_s(failure, *times_s) < failure.backoff_s]
        for ue, by_node in memory.failures.items()
    }
    return Steering(
        held=[ue for ue, move in memory.moves.items() if _age_s(move, *times_s) < dwell_s and is_present(ue)],
        backed_off={ue: nodes for ue, nodes in backed_off.items() if nodes and is_present(ue)},
    )


def count_reversals(memory: SteeringMemory, scheme: SchemeTables, now: datetime | None = None) -> int:
    """How many of the scheme's handovers undo a move that was done in the ten minutes before its snapshot."""
    times_s = scheme.header.basis.measured_at.timestamp(), (now or datetime.now(UTC)).timestamp()
    undoing = {
        (ue, move.target, move.source)
        for ue, move in memory.moves.items()
        if _age_s(move, *times_s) < _REVERSAL_WINDOW_S
    }
    return len(undoing.intersection(_canonical_handovers(scheme))) if undoing else 0


def _age_s(entry: Move | Failure, measured_s: float, now_s: float) -> float:
    """By the snapshots' clock. If that puts the entry in the future, one of the two is misdated: by ours."""
    return measured_s - entry.at_s if entry.at_s <= measured_s else max(now_s - entry.reported_s, 0)


def _canonical_handovers(scheme: SchemeTables) -> list[tuple[str, str, str]]:
    ues, sources, targets = (
        map(canonical_id, scheme.handovers.texts(field)) for field in ("ue", "from", "to")
    )
    return list(zip(ues, sources, targets, strict=True))


def _handovers_of(scheme: SchemeTables, outcomes: Sequence[Outcome]) -> list[tuple[str, str, str]]:
    handovers, index = _canonical_handovers(scheme), IdIndex(scheme.handovers.texts("ue"))
    results: dict[int, str] = {}
    rows = [index.find(outcome.ue) for outcome in outcomes]
    for position, (row, outcome) in enumerate(zip(rows, outcomes, strict=True)):
        if row == MISSING:
            raise InputError(f"the scheme has no handover for UE {quote(outcome.ue)}", f"[{position}].ue")
        if results.setdefault(row, outcome.result) != outcome.result:
            raise InputError(
                f"UE {quote(outcome.ue)} is reported both done and failed", f"[{position}].result"
            )
    return [handovers[row] for row in rows]
