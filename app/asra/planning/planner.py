"""Plans a snapshot."""

from collections.abc import Callable
from datetime import datetime

import utmax
from asra.planning.air.effort import Cancel, Effort
from asra.planning.association import Association
from asra.planning.memory import SteeringMemory, recall
from asra.planning.prices import certify
from asra.planning.problem import Instance, basis_of, build_problem, measured_at
from asra.planning.radio_review import unsettled_warnings
from asra.planning.review import refuse_impossible, warnings_of
from asra.planning.scheme import SchemeTables
from asra.planning.steps import order_moves
from asra.planning.tabulate import kpi_change, tabulate
from asra.planning.transition import Transition
from asra.schema.base import PlanWarning
from asra.schema.scheme import SchemeHeader, SolverReport, TracePoint
from asra.snapshot import SnapshotTables


def prepare(snapshot: SnapshotTables, memory: SteeringMemory | None, now: datetime | None) -> Instance:
    """The problem to solve, or an InputError for pins that cannot hold or a field that is refused."""
    time = measured_at(snapshot, now)
    steering = recall(memory, snapshot, time, now) if memory else None
    instance = build_problem(snapshot, basis_of(snapshot, time, steering))
    refuse_impossible(instance)
    return instance


def check(snapshot: SnapshotTables, *, now: datetime | None = None) -> list[PlanWarning]:
    """Refuse what `plan` would refuse, without solving. Returns what it would warn of."""
    return warnings_of(prepare(snapshot, None, now))


def require_plannable(snapshot: SnapshotTables, *, now: datetime | None = None) -> None:
    """`check` without the warnings. Only pins or a handover limit can be refused, so it is mostly free."""
    if snapshot.ues.has("pinned") or snapshot.header.policy.max_handovers is not None:
        prepare(snapshot, None, now)


def plan(
    snapshot: SnapshotTables,
    *,
    memory: SteeringMemory | None = None,
    now: datetime | None = None,
    on_progress: Callable[[utmax.TracePoint], None] | None = None,
    cancel: Cancel | None = None,
) -> SchemeTables:
    """`now` stands in for a missing `measured_at`. A cancelled solve gives its best scheme so far."""
    instance = prepare(snapshot, memory, now)
    result, conditional_gap, warnings = solve(instance, on_progress, cancel)
    before, after = (
        instance.present,
        Association(instance.problem, result.link, result.share, result.rate_mbps),
    )
    if instance.air:
        after = instance.associate(result.link)
    header = SchemeHeader(
        network=snapshot.header.network,
        status=result.status,
        utility=result.utility,
        upper_bound=result.upper_bound,
        gap=result.gap,
        conditional_gap=conditional_gap,
        served_weight=result.served_weight,
        served_weight_bound=result.served_weight_bound,
        kpis=kpi_change(before, after),
        warnings=warnings,
        basis=instance.basis,
        solver=_solver_report(instance, result),
        certificate=certify(snapshot, instance.relaxed, result) if instance.options.certificate else None,
    )
    steps = order_moves(Transition(after, equal_shares=instance.options.is_baseline))
    return SchemeTables(header, **tabulate(snapshot, before, after, steps))


def solve(
    instance: Instance, on_progress: Callable[[utmax.TracePoint], None] | None, cancel: Cancel | None
) -> tuple[utmax.Result, float | None, list[PlanWarning]]:
    """The result, its `conditional_gap`, and all the warnings."""
    warnings = warnings_of(instance)
    if instance.air is None:
        return (
            utmax.solve(instance.problem, instance.options, on_progress=on_progress, cancel=cancel),
            None,
            warnings,
        )
    from asra.planning.air.solve import solve_shared

    warm_up()
    effort = Effort(instance.options, cancel)
    result, conditional_gap = solve_shared(instance.air, effort, on_progress)
    if effort.was_cut_short and result.status != "cancelled":
        message = (
            "The search on shared air ran out of time, so a longer time_limit_s may find a better scheme."
        )
        warnings.append(PlanWarning(code="search_cut_short", message=message))
    return result, conditional_gap, warnings + unsettled_warnings(instance, result.link)


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Load the kernels of the solver and of shared air. After an install they are compiled first."""
    utmax.warm_up(on_compile=on_compile)
    from asra.planning.air.warming import load_kernels

    load_kernels()


def _solver_report(instance: Instance, result: utmax.Result) -> SolverReport:
    return SolverReport(
        algorithm=instance.basis.solver.algorithm,
        master=instance.basis.solver.master,
        solve_seconds=result.solve_seconds,
        iterations=result.iterations,
        cuts=result.cuts,
        phase_seconds=result.phase_seconds,
        trace=[
            TracePoint(
                seconds=at.seconds, phase=at.phase, lower_bound=at.lower_bound, upper_bound=at.upper_bound
            )
            for at in result.trace
        ],
    )
