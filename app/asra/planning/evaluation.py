"""Scores the present association, and says whether planning again is worth it."""

from datetime import datetime

import numpy as np

import utmax
from asra.planning.air.effort import Cancel
from asra.planning.association import Association
from asra.planning.certificate import mean_gain
from asra.planning.memory import SteeringMemory
from asra.planning.planner import prepare, solve
from asra.schema.base import PlanWarning
from asra.schema.feedback import Evaluation, ReplanReason
from asra.snapshot import SnapshotTables

_MESSAGES: dict[ReplanReason, str] = {
    "infeasible": "The present association overfills a node or uses a link that is not usable.",
    "more_can_be_served": "UEs that have no node could be served.",
    "better_scheme": "Moving {handovers:,} of the UEs raises the geometric mean of β + rate by {gain:.2%}.",
    "near_best": "No scheme raises the geometric mean of β + rate by more than {gap:.3%}.",
    "none_found": "No better scheme was found, though one may gain up to {gap:.2%}.",
}


def evaluate(
    snapshot: SnapshotTables,
    *,
    memory: SteeringMemory | None = None,
    now: datetime | None = None,
    cancel: Cancel | None = None,
) -> Evaluation:
    """Solves the snapshot. `replan` is true exactly if the scheme found changes anything."""
    instance = prepare(_with_certifying_algorithm(snapshot), memory, now)
    problem = instance.problem
    result, _, warnings = solve(instance, None, cancel)
    present = instance.allocate(problem.present_link)
    planned = Association(problem, result.link, result.share, result.rate_mbps)
    replan = not np.array_equal(result.link, problem.present_link)

    upper_bound, gap, gain = result.upper_bound, None, None
    reason: ReplanReason
    if not present.feasible:
        reason = "infeasible"
    elif (planned.served & (snapshot.serving < 0)).any():
        # The bound holds only for schemes that serve as much weight as the one found.
        reason, upper_bound = "more_can_be_served", None
    else:
        assert upper_bound is not None
        gap = mean_gain(upper_bound - present.utility, present.served_weight)
        gain = mean_gain(result.utility - present.utility, present.served_weight)
        proved = result.status in ("optimal", "within_gap")
        reason = "better_scheme" if replan else "near_best" if proved else "none_found"

    handovers = int(np.count_nonzero(planned.moved))
    return Evaluation(
        replan=replan,
        reason=reason,
        message=_MESSAGES[reason].format(handovers=handovers, gain=gain, gap=gap),
        utility=present.utility if present.feasible else None,
        upper_bound=upper_bound,
        gap=gap,
        gain=gain,
        handovers=handovers,
        kpis=Association(problem, problem.present_link, present.share, present.rate_mbps).kpis(),
        warnings=warnings,
    )


def _with_certifying_algorithm(snapshot: SnapshotTables) -> SnapshotTables:
    solver = snapshot.header.solver
    if not utmax.Options(algorithm=solver.algorithm).is_baseline:
        return snapshot
    message = f"Evaluated with auto, because {solver.algorithm} proves no bound."
    snapshot = snapshot.with_settings({"solver": {"algorithm": "auto"}})
    return snapshot.with_warnings([PlanWarning(code="setting_unused", message=message)])
