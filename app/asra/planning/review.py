"""What cannot be planned, and what is planned with a warning."""

from datetime import datetime

import numpy as np

import utmax
from asra.errors import InputError
from asra.planning.air.model import AirModel
from asra.planning.controls import control_warnings
from asra.planning.links import reading_warnings
from asra.planning.problem import Instance
from asra.planning.radio_review import radio_warnings
from asra.schema.base import PlanWarning
from asra.schema.settings import SolverSettings
from asra.snapshot.ranges import quote
from asra.snapshot.warnings import warn_of
from utmax.arrays import NONE
from utmax.model.errors import PinConflictError, UnsupportedFieldError

_NAMED_UES = 5


def refuse_impossible(instance: Instance) -> None:
    try:
        utmax.check(instance.problem, instance.options)
    except UnsupportedFieldError as error:
        message = f"{error.algorithm} cannot honour this field; remove it or choose another algorithm"
        raise InputError(message, f"policy.{error.field}") from None
    except PinConflictError as error:
        raise _pin_conflict(instance, error.node, error.ues) from None
    problem = instance.problem
    if instance.air and problem.pinned.any():
        feasible = instance.allocate(np.where(problem.pinned, problem.present_link, NONE)).node_feasible
        ues = np.flatnonzero(problem.pinned & ~feasible[problem.serving_node])
        if ues.size and not _pins_hold_beside_others(instance.air):
            node = int(problem.serving_node[ues[0]])
            raise _pin_conflict(instance, node, ues[problem.serving_node[ues] == node].tolist())


def warnings_of(instance: Instance) -> list[PlanWarning]:
    snapshot = instance.snapshot
    return [
        *snapshot.header.warnings,
        *_zone_warnings(instance),
        *reading_warnings(snapshot, instance.readings),
        *control_warnings(snapshot, instance.links, instance.controls),
        *_floor_warnings(instance),
        *radio_warnings(instance),
        *_unused_setting_warnings(instance),
    ]


def _pins_hold_beside_others(air: AirModel) -> bool:
    from asra.planning.air.search import Search

    return Search(air.sharing, air.problem, lambda: False).trimmed(air.problem.present_link) is not None


def _pin_conflict(instance: Instance, node: int, ues: list[int]) -> InputError:
    snapshot, problem = instance.snapshot, instance.problem
    pinned = np.count_nonzero(problem.pinned & (problem.serving_node == node))
    if not snapshot.nodes.flags("enabled")[node]:
        cause = "it is off"
    elif pinned > problem.max_ues[node]:
        cause = f"max_ues is {problem.max_ues[node]}, and {pinned} are pinned"
    elif not problem.allowed[problem.present_link[ues]].all():
        cause = "it is ruled out by forbid or ssids"
    else:
        cause = "it cannot give each its least share"
    named = ", ".join(quote(snapshot.ue_ids[ue]) for ue in ues[:_NAMED_UES]) + (
        ", …" if len(ues) > _NAMED_UES else ""
    )
    message = f"node {quote(snapshot.node_ids[node])} cannot serve the UEs pinned to it ({named}): {cause}"
    return InputError(message, f"ues[{ues[0]}].pinned")


def _zone_warnings(instance: Instance) -> list[PlanWarning]:
    snapshot, warnings = instance.snapshot, []
    if snapshot.header.measured_at and not snapshot.header.measured_at.tzinfo:
        warnings.append(
            PlanWarning(code="utc_assumed", message="Took measured_at as UTC, for it has no zone.")
        )
    if snapshot.ues.has("last_handover_at"):
        times = snapshot.ues.texts("last_handover_at")
        naive = np.array([bool(time) and not datetime.fromisoformat(time).tzinfo for time in times])
        warnings += warn_of(
            snapshot, "utc_assumed", "Took last_handover_at as UTC where it has no zone", naive
        )
    return warnings


def _floor_warnings(instance: Instance) -> list[PlanWarning]:
    """Such a UE is listed as `no_coverage`, which would otherwise send people to look at its signal."""
    problem = instance.problem
    if problem.fits.all():
        return []
    shut_out = np.zeros(problem.ue_count, np.bool_)
    shut_out[problem.link_ue[problem.allowed]] = True
    shut_out[problem.link_ue[problem.usable]] = False
    message = (
        "No node that these UEs hear has the resources for their least rate or share "
        "(see min_rate_mbps, a negative beta, min_share and background_load)"
    )
    return warn_of(instance.snapshot, "floor_unreachable", message, shut_out)


def _unused_setting_warnings(instance: Instance) -> list[PlanWarning]:
    solver, problem = instance.options, instance.problem
    unread = () if solver.algorithm == "a-asrao" else ("randomness",)
    unused = [
        f"solver.{name}"
        for name in (*unread, *(("master", "gap", "seed", "certificate") if solver.is_baseline else ()))
        if getattr(solver, name) != SolverSettings.model_fields[name].default
    ]
    if solver.is_baseline:
        unused += ["policy.handover_margin"] * bool(problem.handover_margin)
        unused += ["prefer and avoid"] * bool(problem.bonus.any())
    if not unused:
        return []
    message = f"These have no bearing on the nodes that {solver.algorithm} chooses: {', '.join(unused)}."
    return [PlanWarning(code="setting_unused", message=message, count=len(unused))]
