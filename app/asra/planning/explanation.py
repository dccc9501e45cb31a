"""Why a UE is where it is: what would happen if it alone moved to each node that it hears."""

import numpy as np

from asra.errors import UnknownUeError
from asra.planning.alternatives import obstacles, outcomes
from asra.planning.problem import Instance, build_problem
from asra.planning.recover import assigned_links
from asra.planning.scheme import SchemeTables
from asra.schema.feedback import Alternative, Explanation, Obstacle
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import MISSING
from asra.snapshot.ranges import quote
from utmax.arrays import Ints

_TIE = 1e-9
_OBSTACLES: dict[Obstacle, str] = {
    "no_reading": "the value reported means 'no reading'",
    "stale": "the reading is older than max_age_s",
    "too_weak": "the signal is below the lowest usable level",
    "node_off": "the node is off",
    "low_sinr": "the UE hears the cell below min_sinr_db",
    "forbidden": "the UE forbids this node",
    "other_ssid": "the UE cannot join this SSID",
    "backed_off": "a move here lately failed",
    "share_too_large": "the UE's least rate or share is more than the node can give one UE",
    "pinned": "the UE is pinned to its serving node",
    "held": "the UE is held on its serving node",
    "node_full": "the node has max_ues already",
    "no_resources": "the node, or one that shares its air, could not give every UE its least share",
    "handover_limit": "the scheme has max_handovers already",
}


def explain(snapshot: SnapshotTables, scheme: SchemeTables, ue: str) -> Explanation:
    row = snapshot.ue_index.find(ue)
    if row == MISSING:
        raise UnknownUeError(f"the snapshot has no UE {quote(ue)}")
    instance = build_problem(snapshot, scheme.header.basis)
    alternatives = _alternatives(instance, assigned_links(instance, scheme), row)
    assigned = next((option for option in alternatives if option.assigned), None)
    serving = next((option for option in alternatives if option.serving), None)
    return Explanation(
        ue=snapshot.ue_ids[row],
        serving=serving and serving.node,
        node=assigned and assigned.node,
        rate_mbps=assigned and assigned.rate_mbps,
        message=_summary(instance, row, assigned, serving, alternatives),
        alternatives=alternatives,
    )


def _alternatives(instance: Instance, link: Ints, ue: int) -> list[Alternative]:
    snapshot, problem = instance.snapshot, instance.problem
    own = np.flatnonzero(problem.link_ue == ue).astype(np.int32)
    alternatives = []
    tried = zip(
        own.tolist(), outcomes(instance, link, ue, own), obstacles(instance, link, ue, own), strict=True
    )
    for candidate, outcome, obstacle in tried:
        if candidate == link[ue]:
            obstacle = None
        elif outcome is None and obstacle in (None, "handover_limit"):
            obstacle = "no_resources"
        alternatives.append(
            _alternative(instance, ue, int(problem.link_node[candidate]), candidate, link, obstacle, outcome)
        )
    readings = instance.readings
    for row in np.flatnonzero((snapshot.measurement_ue == ue) & ~readings.usable).tolist():
        if (node := int(snapshot.measurement_node[row])) != snapshot.serving[ue]:
            dropped: Obstacle = (
                "stale" if readings.stale[row] else "too_weak" if readings.too_weak[row] else "no_reading"
            )
            alternatives.append(_alternative(instance, ue, node, None, link, dropped, None))
    return sorted(
        alternatives, key=lambda one: (not one.assigned, bool(one.obstacle), -(one.utility_change or 0))
    )


def _alternative(
    instance: Instance,
    ue: int,
    node: int,
    candidate: int | None,
    link: Ints,
    obstacle: Obstacle | None,
    outcome: tuple[float, float] | None,
) -> Alternative:
    snapshot = instance.snapshot
    rate_mbps, change = outcome if outcome and not obstacle else (None, None)
    assigned = candidate == int(link[ue])
    if obstacle:
        message = (
            f"Not possible: {_OBSTACLES[obstacle]}{_hold_cause(instance, ue) if obstacle == 'held' else ''}."
        )
    elif assigned:
        message = f"It gets {rate_mbps:.2f} Mbit/s here."
    else:
        message = f"It would get {rate_mbps:.2f} Mbit/s, and the utility would change by {change:+.4g}."
    return Alternative(
        node=snapshot.node_ids[node],
        kind="ap" if snapshot.is_ap[node] else "bs",
        assigned=assigned,
        serving=node == int(snapshot.serving[ue]),
        peak_rate_mbps=None if candidate is None else instance.problem.peak_rate_mbps[candidate],
        rate_mbps=rate_mbps,
        utility_change=change,
        obstacle=obstacle,
        message=message,
    )


def _hold_cause(instance: Instance, ue: int) -> str:
    if instance.links.serving_unmeasured[ue]:
        return ", of which it has no fresh reading"
    dwelling = instance.controls.dwelling[ue] or instance.controls.just_moved[ue]
    return ", for min_dwell_s after its last handover" if dwelling else ", by its hold"


def _summary(
    instance: Instance,
    ue: int,
    assigned: Alternative | None,
    serving: Alternative | None,
    alternatives: list[Alternative],
) -> str:
    if assigned is None:
        covered = instance.problem.usable[instance.problem.link_ue == ue].any()
        return "Not served: " + ("its nodes have no room for it." if covered else "it has no usable link.")
    if serving is None:
        action = f"Joins {assigned.node}"
    else:
        action = (
            f"Stays on {assigned.node}"
            if serving.assigned
            else f"Moves from {serving.node} to {assigned.node}"
        )
    possible = [one for one in alternatives if not (one.assigned or one.obstacle)]
    solver = instance.options
    if serving and serving.obstacle:
        why = f"It cannot stay: {_OBSTACLES[serving.obstacle]}."
    elif not possible:
        why = "No other node can take it."
    elif solver.is_baseline:
        why = f"That is the rule of {solver.algorithm}, which does not look at the utility."
    elif abs(best_change := possible[0].utility_change or 0.0) < _TIE:
        why = f"{possible[0].node} would be just as good."
    elif best_change > 0 and instance.air and instance.air.sharing.meets.any():
        why = (
            f"{possible[0].node} would add {best_change:.4g} to the utility, but on shared air a move is not "
            "made for very little, nor if it would leave a link too weak or an idle UE short."
        )
    elif best_change > 0:
        why = f"{possible[0].node} would add {best_change:.4g} to the utility, within the scheme's gap."
    else:
        why = f"The next best, {possible[0].node}, would lower the utility by {abs(best_change):.4g}."
    return f"{action}, at {assigned.rate_mbps:.2f} Mbit/s. {why}"
