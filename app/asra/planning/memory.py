"""What reported outcomes teach a network's later plans: hold a UE that just moved, back off from failures.

Times in the memory are seconds since 1970 on the clock of the network's snapshots.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from pydantic import Field

from asra.errors import InputError
from asra.planning.controls import is_dwelling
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
# A snapshot that is older than this when its outcomes arrive is a replay, and has a clock of its own.
_LONGEST_LAG = timedelta(hours=24)


class Move(NamedTuple):
    """A UE's last handover that was reported done."""

    source: str
    target: str
    at_s: float
    job_id: str


class Failure(NamedTuple):
    """A UE's failures in a row to reach one node, and the last of them."""

    times: int
    at_s: float
    job_id: str

    @property
    def until_s(self) -> float:
        doublings = min(self.times - 1, 16)
        return self.at_s + min(FIRST_BACKOFF_S * 2.0**doublings, LONGEST_BACKOFF_S)


class SteeringMemory(Model):
    """Plain data, stored for each network. Keys are canonical ids: of UEs, and then of nodes."""

    version: Literal[1] = 1
    moves: dict[str, Move] = Field(default={})
    failures: dict[str, dict[str, Failure]] = Field(default={})
    expires_at: datetime | None = None
    """When it can be deleted, by the real clock."""


def remember(
    memory: SteeringMemory, scheme: SchemeTables, outcomes: Sequence[Outcome], *, job_id: str, now: datetime
) -> SteeringMemory:
    """The memory with these outcomes of the job's handovers. Reporting one again changes nothing."""
    measured_at = scheme.header.basis.measured_at
    reported_at = now if timedelta(0) <= now - measured_at <= _LONGEST_LAG else measured_at
    oldest_s = measured_at.timestamp() - FORGET_AFTER_S
    moves = {ue: move for ue, move in memory.moves.items() if move.at_s > oldest_s}
    failures = {
        ue: {node: failure for node, failure in by_node.items() if failure.at_s > oldest_s}
        for ue, by_node in memory.failures.items()
    }
    for outcome, (ue, source, target) in zip(outcomes, _handovers_of(scheme, outcomes), strict=True):
        at_s = (outcome.at or reported_at).timestamp()
        move, failure = moves.get(ue), failures.setdefault(ue, {}).get(target)
        if outcome.result == "done":
            if failure and (failure.job_id == job_id or failure.at_s <= at_s):
                del failures[ue][target]
            if not move or (move.job_id != job_id and move.at_s <= at_s):
                moves[ue] = Move(source, target, at_s, job_id)
        elif not failure or failure.job_id != job_id:
            times, last_s = (failure.times, failure.at_s) if failure else (0, at_s)
            failures[ue][target] = Failure(times + 1, max(at_s, last_s), job_id)
            if move and move.job_id == job_id:
                del moves[ue]
    failures = {ue: by_node for ue, by_node in failures.items() if by_node}
    if (moves, failures) == (memory.moves, memory.failures):
        return memory
    return SteeringMemory(moves=moves, failures=failures, expires_at=now + timedelta(seconds=FORGET_AFTER_S))


def recall(memory: SteeringMemory, snapshot: SnapshotTables, measured_at: datetime) -> Steering:
    """What the memory rules out for this snapshot."""
    now_s = measured_at.timestamp()
    dwell_s = min(snapshot.header.policy.min_dwell_s, FORGET_AFTER_S)

    def is_present(ue: str) -> bool:
        return snapshot.ue_index.find(ue) != MISSING

    backed_off = {
        ue: [node for node, failure in by_node.items() if now_s < failure.until_s]
        for ue, by_node in memory.failures.items()
    }
    return Steering(
        held=[
            ue
            for ue, move in memory.moves.items()
            if is_dwelling(move.at_s, now_s, dwell_s) and is_present(ue)
        ],
        backed_off={ue: nodes for ue, nodes in backed_off.items() if nodes and is_present(ue)},
    )


def count_reversals(memory: SteeringMemory, scheme: SchemeTables) -> int:
    """How many of the scheme's handovers undo a move that was done in the ten minutes before its snapshot."""
    oldest_s = scheme.header.basis.measured_at.timestamp() - _REVERSAL_WINDOW_S
    undoing = {(ue, move.target, move.source) for ue, move in memory.moves.items() if move.at_s > oldest_s}
    return len(undoing.intersection(_canonical_handovers(scheme))) if undoing else 0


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
