"""Solve one job."""

import gc
import json
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import utmax
from asra import metrics, offsets
from asra.jobs.processes import inside
from asra.jobs.store.packing import pack, unpack
from asra.planning import SchemeTables, SteeringMemory, count_reversals, evaluate, plan, warm_up, write_scheme
from asra.planning.clocks import with_clock_warning
from asra.schema.job import JobProgress, JobResult, JobState
from asra.schema.scheme import SchemeHeader
from asra.snapshot import read_snapshot

COMPILING = "compiling"


@dataclass(frozen=True, kw_only=True)
class Solved:
    """All that the store keeps of a solve."""

    state: JobState
    document: Literal["scheme", "evaluation", "offsets"]
    packed: bytes
    result: dict[str, Any] | None = None
    progress: dict[str, Any] | None = None
    increments: list[metrics.Increment] = field(default_factory=list)
    kpis: dict[str, Any] | None = None
    reversals: int = 0


def load_solver() -> None:
    warm_up(on_compile=lambda: inside.note(COMPILING))
    offsets.warm_up()
    # The collector would otherwise walk the solver's many objects again in the middle of jobs.
    gc.freeze()


def unpack_memory(packed: bytes | None) -> SteeringMemory:
    return SteeringMemory.model_validate_json(unpack(packed)) if packed else SteeringMemory()


def plan_job(snapshot: bytes, memory: bytes | None, submitted_at: datetime) -> Solved:
    steering = unpack_memory(memory)
    progress: dict[str, Any] = {}

    def report(point: utmax.TracePoint) -> None:
        # Through the model's JSON, which has null for an infinity.
        progress.update(json.loads(JobProgress(**vars(point)).model_dump_json()))
        inside.note(progress)

    tables = with_clock_warning(read_snapshot(unpack(snapshot)), submitted_at)
    scheme = plan(tables, memory=steering, now=submitted_at, on_progress=report, cancel=inside.cancelled)
    return Solved(
        state="cancelled" if scheme.header.status == "cancelled" else "succeeded",
        document="scheme",
        packed=pack(write_scheme(scheme)),
        result=_headline(scheme).model_dump(),
        progress=progress or None,
        increments=_increments(scheme.header),
        kpis=scheme.header.kpis.model_dump(),
        reversals=count_reversals(steering, scheme, submitted_at),
    )


def evaluate_job(snapshot: bytes, memory: bytes | None, submitted_at: datetime) -> Solved:
    tables = with_clock_warning(read_snapshot(unpack(snapshot)), submitted_at)
    evaluation = evaluate(tables, memory=unpack_memory(memory), now=submitted_at, cancel=inside.cancelled)
    return Solved(
        state="succeeded", document="evaluation", packed=pack(evaluation.model_dump_json().encode())
    )


def _headline(scheme: SchemeTables) -> JobResult:
    header = scheme.header
    return JobResult(
        status=header.status,
        utility=header.utility,
        upper_bound=header.upper_bound,
        gap=header.gap,
        served=len(scheme.assignments),
        unserved=len(scheme.unserved),
        handovers=len(scheme.handovers),
        solve_seconds=header.solver.solve_seconds,
    )


def _increments(header: SchemeHeader) -> list[metrics.Increment]:
    solver, algorithm = header.solver, header.solver.algorithm
    increments = [
        *metrics.SOLVE_DURATION.observe(algorithm, value=solver.solve_seconds),
        *metrics.SOLVE_ITERATIONS.observe(algorithm, value=solver.iterations),
        *metrics.SOLVE_CUTS.add(algorithm, amount=solver.cuts),
        *metrics.SOLVE_TIME_LIMITS.add(algorithm, amount=int(header.status == "time_limit")),
    ]
    if header.gap is not None:
        increments += metrics.SOLVE_GAP.observe(algorithm, value=header.gap)
    for phase, seconds in solver.phase_seconds.items():
        increments += metrics.SOLVE_PHASES.add(algorithm, phase, amount=seconds)
    return increments
