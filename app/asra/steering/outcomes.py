"""What became of the handovers: waits for the pending ones, and tells the service of the rest."""

from collections import Counter, defaultdict
from collections.abc import Container
from dataclasses import replace
from datetime import datetime
from http import HTTPStatus
from typing import NamedTuple

from asra.client import ApiError, Client
from asra.schema import Handover, Outcome
from asra.schema.job import Job
from asra.schema.tuning import Tuning
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import MISSING
from asra.steering.filters import with_columns
from asra.steering.steps import Result

# As the service backs off from a failed target.
_FIRST_HOLD_S = 300.0
_LONGEST_HOLD_S = 12 * 3600.0
_JOB_IS_GONE = (HTTPStatus.NOT_FOUND, HTTPStatus.GONE, HTTPStatus.CONFLICT)


class _Pending(NamedTuple):
    handover: Handover
    job: Job
    asked_s: float


class _Refusal(NamedTuple):
    hold_s: float
    until_s: float


class Outcomes:
    """The service keeps the dwell and backs off from failed targets. What it cannot know is kept here."""

    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self._pending: dict[str, _Pending] = {}
        self._failures: Counter[str] = Counter()
        self._refusals: dict[str, _Refusal] = {}
        self.late_refusals: set[str] = set()
        self._unreported: dict[str, list[Outcome]] = defaultdict(list)

    @property
    def nodes_not_left(self) -> set[str]:
        return {pending.handover.from_ for pending in self._pending.values()}

    @property
    def past_refusers(self) -> Container[str]:
        return self._refusals

    def record(self, job: Job, handover: Handover, result: Result, now: datetime) -> None:
        ue, now_s = handover.ue, now.timestamp()
        if result == "skipped":
            return
        if result == "pending":
            self._pending[ue] = _Pending(handover, job, now_s)
            return
        if result == "done":
            del self._failures[ue]
        elif result == "refused":
            self._hold(ue, now_s)
        else:
            self._failures[ue] += 1
            # One failure is often a noisy reading, and not worth minutes of back-off from a good node.
            if self._failures[ue] < self._tuning.tries:
                return
        # Timed by the snapshots' clock, which may be running ahead of the service's.
        outcome = Outcome(ue=ue, result="done" if result == "done" else "failed", at=job.measured_at)
        self._unreported[job.id].append(outcome)

    def settle(self, snapshot: SnapshotTables, now: datetime) -> list[tuple[Handover, Result]]:
        """Judges the pending handovers by where their UEs are now, and forgets the UEs that have gone."""
        settled: list[tuple[Handover, Result]] = []
        for ue, (handover, job, asked_s) in list(self._pending.items()):
            row, target = snapshot.ue_index.find(ue), snapshot.node_index.find(handover.to)
            arrived = MISSING not in (row, target) and snapshot.serving[row] == target
            if arrived or ue in self.late_refusals or now.timestamp() - asked_s >= self._tuning.patience_s:
                result: Result = "done" if arrived else "refused" if ue in self.late_refusals else "failed"
                self.late_refusals.discard(ue)
                del self._pending[ue]
                self.record(job, handover, result, now)
                settled.append((handover, result))
        while self.late_refusals:
            self._hold(self.late_refusals.pop(), now.timestamp())
        for ue in [ue for ue in self._failures if snapshot.ue_index.find(ue) == MISSING]:
            del self._failures[ue]
        oldest_s = now.timestamp() - _LONGEST_HOLD_S
        self._refusals = {ue: refusal for ue, refusal in self._refusals.items() if refusal.until_s > oldest_s}
        return settled

    def with_holds(self, snapshot: SnapshotTables, now: datetime) -> SnapshotTables:
        """Holds the UEs that refused. One on its way counts as there, or others would take its place."""
        refusing = [ue for ue, refusal in self._refusals.items() if refusal.until_s > now.timestamp()]
        if not (refusing or self._pending):
            return snapshot
        hold, serving = snapshot.ues.flags("hold"), snapshot.serving.copy()
        names = list(snapshot.ues.texts("serving"))
        for ue in [*refusing, *self._pending]:
            row = snapshot.ue_index.find(ue)
            if row == MISSING or serving[row] == MISSING:
                continue
            hold[row] = True
            if pending := self._pending.get(ue):
                target = snapshot.node_index.find(pending.handover.to)
                if target != MISSING:
                    serving[row], names[row] = target, pending.handover.to
        return replace(snapshot, ues=with_columns(snapshot.ues, hold=hold, serving=names), serving=serving)

    def report(self, client: Client) -> None:
        """Outcomes that the service is not there for are kept for the next call."""
        for job_id, outcomes in list(self._unreported.items()):
            try:
                client.report_outcomes(job_id, outcomes)
            except ApiError as error:
                if error.problem.status == HTTPStatus.UNPROCESSABLE_ENTITY:
                    del self._unreported[job_id]
                if error.problem.status not in _JOB_IS_GONE:
                    raise
            del self._unreported[job_id]

    def _hold(self, ue: str, now_s: float) -> None:
        last = self._refusals.get(ue)
        if last is None or last.until_s <= now_s:
            hold_s = min(2 * last.hold_s, _LONGEST_HOLD_S) if last else _FIRST_HOLD_S
            self._refusals[ue] = _Refusal(hold_s, now_s + hold_s)
