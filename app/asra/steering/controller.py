"""The loop: read, smooth, evaluate, plan, move step by step, and report the outcomes."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from itertools import islice
from typing import Any

from pydantic_core import to_json

from asra.client import ApiError, Client, ClientError
from asra.client.calls import SnapshotLike
from asra.schema import Handover, Scheme, Snapshot
from asra.schema.job import Job
from asra.schema.tuning import Tuning
from asra.snapshot import SnapshotTables, read_snapshot, write_snapshot
from asra.steering.filters import Smoother, with_cell_hysteresis
from asra.steering.outcomes import Outcomes
from asra.steering.steps import Move, Result, run_steps

_LASTING_REFUSALS = (
    HTTPStatus.UNAUTHORIZED,
    HTTPStatus.FORBIDDEN,
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    HTTPStatus.UNPROCESSABLE_ENTITY,
)
_BASELINES = ("prmax", "apmax")
_LONGEST_QUEUE_WAIT_S = 60.0


@dataclass
class Round:
    """What one round did. It has no `job` or `scheme` if there was nothing to gain, or no planner."""

    job: Job | None = None
    scheme: Scheme | None = None
    moves: list[tuple[Handover, Result]] = field(default_factory=list)
    """The scheme's handovers, and what became of each."""
    settled: list[tuple[Handover, Result]] = field(default_factory=list)
    """Handovers that were pending from earlier rounds, and are now done or failed."""
    error: ClientError | None = None
    """Why the service did not see the round through. The next round tries again."""


class Controller:
    """Steers one network through the service.

    `read` returns a snapshot of the network as it is. `move` makes one step's handovers, and says what
    became of each. Without `move`, rounds are planned and nothing is done.
    """

    def __init__(
        self,
        client: Client,
        read: Callable[[], SnapshotLike | SnapshotTables],
        move: Move | None = None,
        *,
        network: str = "default",
        tuning: Tuning | None = None,
    ) -> None:
        self._client, self._read, self._move, self._network = client, read, move, network
        self._tuning = tuning or Tuning()
        self._smoother, self._outcomes = Smoother(self._tuning.smoothing), Outcomes(self._tuning)

    def run(self, interval_s: float = 10, rounds: int | None = None) -> Iterator[Round]:
        """A round every `interval_s`, without end unless `rounds` is given."""
        return (self.step() for _ in islice(real_clock(interval_s), rounds))

    def step(self) -> Round:
        """One round. Raises what no later round would mend: a bad snapshot, or a key that is refused."""
        snapshot = _tables(self._read())
        now = snapshot.header.measured_at or datetime.now(UTC)
        now = now if now.tzinfo else now.replace(tzinfo=UTC)
        played = Round(settled=self._outcomes.settle(snapshot, now))
        snapshot = self._outcomes.with_holds(self._smoother.smooth(snapshot, now), now)
        snapshot = self._with_tuning(with_cell_hysteresis(snapshot, self._tuning.cell_hysteresis_db))
        try:
            self._outcomes.report(self._client)
            self._plan_and_move(snapshot, now, played)
            self._outcomes.report(self._client)
        except ClientError as error:
            if is_lasting(error):
                raise
            played.error = error
        return played

    def note_refusal(self, ue: str) -> None:
        """For a refusal that comes after `move` has returned, or a UE that goes back by itself."""
        self._outcomes.late_refusals.add(ue)

    def _plan_and_move(self, snapshot: SnapshotTables, now: datetime, played: Round) -> None:
        body, started_s = write_snapshot(snapshot), time.monotonic()
        if not self._client.evaluate(body).replan:
            return
        timeout_s = snapshot.header.solver.time_limit_s + _LONGEST_QUEUE_WAIT_S
        job, scheme = played.job, played.scheme = self._client.plan(body, supersede=True, timeout_s=timeout_s)
        move: Move = self._move or (lambda handovers: ["skipped"] * len(handovers))
        outcomes, limit = self._outcomes, self._tuning.max_moves
        played.moves = run_steps(
            scheme.handovers, move, limit, outcomes.nodes_not_left, outcomes.past_refusers
        )
        # The time that the planner took is not out of a pending handover's patience.
        asked_at = now + timedelta(seconds=time.monotonic() - started_s)
        for handover, result in played.moves:
            outcomes.record(job, handover, result, asked_at if result == "pending" else now)

    def _with_tuning(self, snapshot: SnapshotTables) -> SnapshotTables:
        """The snapshot's own settings stand. The planner picks the best moves within the limit."""
        header, tuning = snapshot.header, self._tuning
        policy: dict[str, Any] = {"handover_margin": tuning.margin, "min_dwell_s": tuning.dwell_s}
        policy |= header.policy.model_dump(exclude_unset=True)
        if tuning.max_moves is not None and header.solver.algorithm not in _BASELINES:
            own = header.policy.max_handovers
            policy["max_handovers"] = tuning.max_moves if own is None else min(own, tuning.max_moves)
        solver: Mapping[str, Any] = {"gap": tuning.gap} | header.solver.model_dump(exclude_unset=True)
        network = header.network or self._network
        return snapshot.with_settings({"network": network, "policy": policy, "solver": solver})


def _tables(snapshot: SnapshotLike | SnapshotTables) -> SnapshotTables:
    if isinstance(snapshot, Snapshot):
        # A setting that was given stands, even if it has its default value.
        snapshot = snapshot.model_dump(exclude_unset=True)
    if isinstance(snapshot, Mapping):
        snapshot = to_json(dict(snapshot), exclude_none=True)
    return read_snapshot(snapshot) if isinstance(snapshot, bytes) else snapshot


def is_lasting(error: ClientError) -> bool:
    return isinstance(error, ApiError) and error.problem.status in _LASTING_REFUSALS


def real_clock(interval_s: float) -> Iterator[datetime]:
    """Waits for each round. A late one is not caught up on."""
    while True:
        due_s = time.monotonic() + interval_s
        yield datetime.now(UTC)
        time.sleep(max(due_s - time.monotonic(), 0))
