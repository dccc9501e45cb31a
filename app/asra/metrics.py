"""The counters and histograms that are kept in the store.

They change in the same transaction as the job they count, so they are exact, survive a restart and read
the same through every replica.
"""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import product
from math import inf
from typing import NamedTuple, get_args

from utmax.model.options import Algorithm


class Increment(NamedTuple):
    """`labels` has the label values with commas between; in a bucket, the last is its upper bound."""

    name: str
    labels: str
    value: float


@dataclass(frozen=True)
class Metric:
    """`labels` gives the known values of each label, so that every series can start at 0."""

    name: str
    help: str
    labels: dict[str, tuple[str, ...]]

    def known_series(self) -> list[tuple[str, ...]]:
        return list(product(*self.labels.values()))


@dataclass(frozen=True)
class Counter(Metric):
    def add(self, *labels: str, amount: float = 1) -> list[Increment]:
        return [Increment(self.name, ",".join(labels), amount)]


@dataclass(frozen=True)
class Histogram(Metric):
    bounds: tuple[float, ...]

    def observe(self, *labels: str, value: float) -> list[Increment]:
        """Only the value's own bucket is stored; the buckets are accumulated when they are read."""
        bound = (*self.bounds, inf)[bisect_left(self.bounds, value)]
        return [
            Increment(f"{self.name}_bucket", ",".join((*labels, str(bound))), 1),
            Increment(f"{self.name}_sum", ",".join(labels), value),
        ]


SECONDS = (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 15, 30, 60, 300, 900)
_BY_ALGORITHM: dict[str, tuple[str, ...]] = {"algorithm": get_args(Algorithm)}

JOBS_SUBMITTED = Counter("asra_jobs_submitted_total", "Jobs accepted.", {})
JOBS_FINISHED = Counter(
    "asra_jobs_finished_total", "Jobs that ended.", {"outcome": ("succeeded", "failed", "cancelled")}
)
EVALUATIONS = Counter("asra_evaluations_total", "Evaluations accepted.", {})
QUEUE_WAIT = Histogram("asra_queue_wait_seconds", "Time from submission to the first start.", {}, SECONDS)
WORKER_RESTARTS = Counter(
    "asra_worker_restarts_total",
    "Child processes replaced, and jobs taken back from lost workers.",
    {"reason": ("crashed", "hung", "out_of_memory", "worker_lost")},
)
WEBHOOK_DELIVERIES = Counter(
    "asra_webhook_deliveries_total", "Webhook attempts.", {"result": ("delivered", "retried", "abandoned")}
)
SOLVE_DURATION = Histogram("asra_solve_duration_seconds", "Time in the solver.", _BY_ALGORITHM, SECONDS)
SOLVE_PHASES = Counter(
    "asra_solve_phase_seconds_total", "Time in each phase of the solver.", {**_BY_ALGORITHM, "phase": ()}
)
SOLVE_ITERATIONS = Histogram(
    "asra_solve_iterations", "Iterations of a solve.", _BY_ALGORITHM, (1, 2, 5, 10, 20, 50, 100, 300, 1000)
)
SOLVE_CUTS = Counter("asra_solve_cuts_total", "Benders cuts added.", _BY_ALGORITHM)
SOLVE_GAP = Histogram(
    "asra_solve_gap_ratio", "Proved gap of a scheme.", _BY_ALGORITHM, (1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1)
)
SOLVE_TIME_LIMITS = Counter("asra_solve_time_limits_total", "Solves cut short by time.", _BY_ALGORITHM)

STORED_COUNTERS = (
    JOBS_SUBMITTED,
    JOBS_FINISHED,
    EVALUATIONS,
    WORKER_RESTARTS,
    WEBHOOK_DELIVERIES,
    SOLVE_PHASES,
    SOLVE_CUTS,
    SOLVE_TIME_LIMITS,
)
STORED_HISTOGRAMS = (QUEUE_WAIT, SOLVE_DURATION, SOLVE_ITERATIONS, SOLVE_GAP)
