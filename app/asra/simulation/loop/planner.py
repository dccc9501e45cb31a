"""Steering by the service: evaluate, plan, execute by step, and report the outcomes."""

from collections import Counter
from collections.abc import Callable
from http import HTTPStatus
from itertools import groupby

from asra.client import ApiError, Client, ClientError
from asra.schema import Outcome
from asra.simulation.loop.network import Network
from asra.simulation.loop.settings import PlannerSettings
from asra.snapshot import SnapshotTables, write_snapshot

_LASTING_REFUSALS = (
    HTTPStatus.UNAUTHORIZED,
    HTTPStatus.FORBIDDEN,
    HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    HTTPStatus.UNPROCESSABLE_ENTITY,
)


class Planner:
    """A controller like the one in docs/closed-loop.md."""

    name = "ASRA"

    def __init__(self, client: Client, network_name: str, settings: PlannerSettings) -> None:
        self.smoothing, self.cell_hysteresis_db = settings.smoothing, settings.cell_hysteresis_db
        self._client, self._tries = client, settings.tries
        self._failures: Counter[str] = Counter()
        self._header = {
            "network": network_name,
            "policy": {"handover_margin": settings.margin, "min_dwell_s": settings.dwell_s},
            "solver": {"gap": settings.gap},
        }

    def steer(self, snapshot: SnapshotTables, network: Network) -> None:
        body = write_snapshot(snapshot.with_settings(self._header))
        if not self._client.evaluate(body).replan:
            return
        job, scheme = self._client.plan(body, supersede=True)
        outcomes = []
        for _, step in groupby(scheme.handovers, lambda move: move.step):
            moves = list(step)
            requests = [
                (snapshot.ue_index.find(move.ue), snapshot.node_index.find(move.to)) for move in moves
            ]
            for move, done in zip(moves, network.execute(requests), strict=True):
                self._failures[move.ue] = 0 if done else self._failures[move.ue] + 1
                # One failure is often a noisy reading, and not worth minutes of back-off from a good node.
                if done or self._failures[move.ue] >= self._tries:
                    # Timed by the snapshots' clock, which may be running ahead of the service's.
                    at = job.measured_at
                    outcomes.append(Outcome(ue=move.ue, result="done" if done else "failed", at=at))
        if outcomes:
            self._client.report_outcomes(job.id, outcomes)


class Patient:
    """A planner that sits out the rounds in which the service is away, busy or failing."""

    def __init__(self, planner: Planner, warn: Callable[[ClientError], None]) -> None:
        self.name = planner.name
        self.smoothing, self.cell_hysteresis_db = planner.smoothing, planner.cell_hysteresis_db
        self._planner, self._warn = planner, warn

    def steer(self, snapshot: SnapshotTables, network: Network) -> None:
        try:
            self._planner.steer(snapshot, network)
        except ClientError as error:
            if isinstance(error, ApiError) and error.problem.status in _LASTING_REFUSALS:
                raise
            self._warn(error)
