"""The lists and KPIs of a scheme, from the association before and after."""

import numpy as np

from asra.planning.association import Association
from asra.schema.kpis import KpiChange
from asra.schema.scheme import Assignment, Handover, NodeLoad, Unserved
from asra.snapshot import SnapshotTables, Table
from asra.snapshot.table import Column, pick
from utmax.arrays import Ints


def kpi_change(before: Association, after: Association) -> KpiChange:
    return KpiChange(
        before=before.kpis(after.busy) if before.served.any() else None, after=after.kpis(before.busy)
    )


def tabulate(
    snapshot: SnapshotTables, before: Association, after: Association, steps: Ints
) -> dict[str, Table]:
    """The scheme's lists by name. `steps` has one entry for each UE that moves."""
    return {
        "assignments": _assignments(snapshot, after),
        "unserved": _unserved(snapshot, after),
        "handovers": _handovers(snapshot, before, after, steps),
        "nodes": _node_loads(snapshot, before, after),
    }


def _assignments(snapshot: SnapshotTables, after: Association) -> Table:
    ues = np.flatnonzero(after.served)
    columns: dict[str, Column] = {
        "ue": pick(snapshot.ue_ids, ues),
        "node": pick(snapshot.node_ids, after.node[ues]),
        "share": after.share[ues],
        "rate_mbps": after.rate_mbps[ues],
    }
    return Table(Assignment, len(ues), columns)


def _unserved(snapshot: SnapshotTables, after: Association) -> Table:
    problem, ues = after.problem, np.flatnonzero(~after.served)
    covered = np.bincount(problem.link_ue[problem.usable], minlength=problem.ue_count) > 0
    columns: dict[str, Column] = {
        "ue": pick(snapshot.ue_ids, ues),
        "reason": pick(["no_coverage", "capacity"], covered[ues]),
        "from": pick([*snapshot.node_ids, None], snapshot.serving[ues]),
    }
    return Table(Unserved, len(ues), columns)


def _handovers(snapshot: SnapshotTables, before: Association, after: Association, steps: Ints) -> Table:
    order = np.argsort(steps, kind="stable")
    ues = np.flatnonzero(after.moved)[order]
    columns: dict[str, Column] = {
        "ue": pick(snapshot.ue_ids, ues),
        "from": pick(snapshot.node_ids, before.node[ues]),
        "to": pick(snapshot.node_ids, after.node[ues]),
        "step": steps[order],
        "reason": pick(["forced", "chosen"], after.problem.can_stay[ues]),
        "rate_before_mbps": before.rate_mbps[ues],
        "rate_after_mbps": after.rate_mbps[ues],
    }
    return Table(Handover, len(ues), columns)


def _node_loads(snapshot: SnapshotTables, before: Association, after: Association) -> Table:
    columns: dict[str, Column] = {"node": snapshot.node_ids, "kind": snapshot.nodes.texts("kind")}
    for when, association in (("before", before), ("after", after)):
        columns[f"ues_{when}"] = association.by_node()
        columns[f"share_{when}"] = association.by_node(association.share)
        columns[f"throughput_{when}_mbps"] = association.by_node(association.rate_mbps)
    columns |= {"airtime": after.airtime, "price": after.prices()}
    return Table(NodeLoad, len(snapshot.nodes), columns)
