"""One snapshot as the handover rule sees it: cells only, and the UEs that are on them."""

from dataclasses import dataclass

import numpy as np

from asra.radio.rates import lowest_rate_mbps
from asra.radio.readings import below_min_sinr, rate_readings
from asra.schema.base import PlanWarning
from asra.snapshot import SnapshotTables
from asra.snapshot.warnings import warn_of
from utmax.arrays import NONE, Flags, Floats, Ints

_UE_CONTROLS = ("min_rate_mbps", "pinned", "hold", "forbid", "prefer", "avoid", "last_handover_at")
_NODE_CONTROLS = ("beta", "min_share")
_POLICY_CONTROLS = ("beta", "handover_margin", "max_handovers")


@dataclass(frozen=True)
class Sample:
    """Arrays by link, in the order of the UEs. UEs and nodes keep the snapshot's numbers."""

    snapshot: SnapshotTables
    ue: Ints
    node: Ints
    rsrp_dbm: Floats
    """NaN on the one link of a UE that has no RSRP of its serving cell."""
    peak_rate_mbps: Floats
    usable: Flags
    """Whether a UE may be moved here. The other links have the lowest rate, if they have none."""
    is_start: Flags
    """One link of each UE: that to its serving cell, or else its strongest."""
    warnings: list[PlanWarning]


def read_sample(snapshot: SnapshotTables) -> Sample:
    readings, ue_count = rate_readings(snapshot), len(snapshot.ues)
    ue, node = snapshot.measurement_ue, snapshot.measurement_node
    is_cell = ~snapshot.is_ap & snapshot.nodes.flags("enabled")
    on_ap = np.append(snapshot.is_ap, False)[snapshot.serving]
    serving = np.where(np.append(is_cell, False)[snapshot.serving], snapshot.serving, NONE)

    rsrp_dbm, is_serving = readings.reported_dbm, node == serving[ue]
    # A cell with no seats, such as a neighbour that no table lists, only interferes.
    is_target = is_cell & (snapshot.nodes.numbers("max_ues", np.inf) > 0)
    of_cell = (is_target[node] | is_serving) & ~on_ap[ue]
    has_rsrp = of_cell & ~np.isnan(rsrp_dbm)
    fixed = (serving != NONE) & (np.bincount(ue[is_serving & has_rsrp], minlength=ue_count) == 0)
    rows = np.flatnonzero(np.where(fixed[ue], is_serving, has_rsrp))
    has_link = np.bincount(ue[rows], minlength=ue_count) > 0
    added = np.flatnonzero(fixed & ~has_link)
    at = np.searchsorted(ue[rows], added)

    link_ue, link_node = np.insert(ue[rows], at, added), np.insert(node[rows], at, serving[added])
    link_dbm = np.insert(rsrp_dbm[rows], at, np.nan)
    rate_mbps = np.insert(np.where(readings.usable, readings.peak_rate_mbps, np.nan)[rows], at, np.nan)
    unrated = np.isnan(rate_mbps)
    rate_mbps[unrated] = lowest_rate_mbps(snapshot, link_ue[unrated], link_node[unrated])
    usable = ~unrated & np.insert(~below_min_sinr(snapshot, readings.sinr_db)[rows], at, False)

    no_rsrp = of_cell & ~has_rsrp & ~fixed[ue]
    unheard = ~on_ap & ~fixed & ~has_link
    warnings = [
        *snapshot.header.warnings,
        *_access_point_warnings(snapshot),
        *warn_of(snapshot, "ues_on_access_points", "Left out UEs that are on access points", on_ap),
        *warn_of(snapshot, "no_serving_rsrp", "UEs with no RSRP of their cell load it and never move", fixed),
        *warn_of(snapshot, "no_rsrp", "Set aside readings that have no fresh RSRP", no_rsrp, (ue, node)),
        *warn_of(snapshot, "no_cell_heard", "Left out UEs that have no RSRP and no serving cell", unheard),
        *_control_warnings(snapshot),
    ]
    is_start = _starts(link_ue, np.where(link_node == serving[link_ue], np.inf, link_dbm))
    return Sample(snapshot, link_ue, link_node, link_dbm, rate_mbps, usable, is_start, warnings)


def _starts(ue: Ints, rank: Floats) -> Flags:
    """The first of each UE's links that has its highest rank."""
    highest = np.full(ue.max(initial=NONE) + 1, -np.inf)
    np.maximum.at(highest, ue, rank)
    candidates = np.flatnonzero(rank == highest[ue])
    is_start = np.zeros(len(ue), np.bool_)
    is_start[candidates[np.diff(ue[candidates], prepend=NONE) > 0]] = True
    return is_start


def _access_point_warnings(snapshot: SnapshotTables) -> list[PlanWarning]:
    count = int(snapshot.is_ap.sum())
    message = "Left out the access points: offsets act only between cells."
    return [PlanWarning(code="access_points", message=message, count=count)] if count else []


def _control_warnings(snapshot: SnapshotTables) -> list[PlanWarning]:
    policy = snapshot.header.policy
    given = [
        *(field for field in _UE_CONTROLS if snapshot.ues.given(field).any()),
        *(field for field in _NODE_CONTROLS if snapshot.nodes.given(field).any()),
        *(f"policy.{field}" for field in _POLICY_CONTROLS if getattr(policy, field)),
    ]
    message = f"Did not apply {', '.join(given)}: an offset treats all UEs alike, and is fitted at β = 0."
    return [PlanWarning(code="controls_not_applied", message=message, count=len(given))] if given else []
