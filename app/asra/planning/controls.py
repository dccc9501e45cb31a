"""The operator's controls, as flags on links and UEs."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from asra.planning.links import Links
from asra.schema.base import PlanWarning
from asra.schema.scheme import Steering
from asra.snapshot import SnapshotTables
from asra.snapshot.ids import MISSING
from asra.snapshot.times import epoch_seconds
from asra.snapshot.warnings import warn_of

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Controls:
    """The last two are by UE, and the others by link."""

    node_off: Flags
    low_sinr: Flags
    forbidden: Flags
    other_ssid: Flags
    backed_off: Flags
    preferred: Flags
    avoided: Flags
    dwelling: Flags
    """Held since its `last_handover_at`."""
    just_moved: Flags
    """Held since a reported outcome."""


def read_controls(
    snapshot: SnapshotTables, links: Links, measured_at: datetime, steering: Steering
) -> Controls:
    def listed(field: str) -> Flags:
        return _listed(
            snapshot, links, enumerate(snapshot.ues.lists(field)) if snapshot.ues.has(field) else ()
        )

    just_moved = np.zeros(len(snapshot.ues), np.bool_)
    just_moved[[ue for ue in map(snapshot.ue_index.find, steering.held) if ue != MISSING]] = True
    failed = ((snapshot.ue_index.find(ue), nodes) for ue, nodes in steering.backed_off.items())
    attached = snapshot.serving != MISSING
    elsewhere = links.node != snapshot.serving[links.ue]
    return Controls(
        node_off=~snapshot.nodes.flags("enabled")[links.node],
        low_sinr=links.below_min_sinr & elsewhere,
        forbidden=listed("forbid"),
        other_ssid=_other_ssid(snapshot, links),
        backed_off=_listed(snapshot, links, failed) & elsewhere,
        preferred=listed("prefer"),
        avoided=listed("avoid"),
        dwelling=_dwelling(snapshot, measured_at) & attached,
        just_moved=just_moved & attached,
    )


def is_dwelling(moved_at_s: float, measured_at_s: float, min_dwell_s: float) -> bool:
    """A move that is later than the snapshot counts as just made."""
    return max(measured_at_s - moved_at_s, 0) < min_dwell_s


def control_warnings(snapshot: SnapshotTables, links: Links, controls: Controls) -> list[PlanWarning]:
    ends = (links.ue, links.node)
    unmeasured = (
        "Held UEs that have no fresh reading of their serving node, assuming its lowest rate and no guarantee"
    )
    cancelled = "Gave no margin where a node is both preferred and avoided"
    return [
        *warn_of(snapshot, "serving_unmeasured", unmeasured, links.serving_unmeasured),
        *warn_of(
            snapshot, "other_ssid", "Set aside access points of another SSID", controls.other_ssid, ends
        ),
        *warn_of(snapshot, "low_sinr", "Set aside cells heard below min_sinr_db", controls.low_sinr, ends),
        *warn_of(snapshot, "preference_cancelled", cancelled, controls.preferred & controls.avoided, ends),
        *warn_of(
            snapshot, "dwell", "Held UEs whose last_handover_at is within min_dwell_s", controls.dwelling
        ),
        *warn_of(
            snapshot, "outcome_dwell", "Held UEs reported moved within min_dwell_s", controls.just_moved
        ),
        *warn_of(
            snapshot, "outcome_backoff", "Backed off from moves reported failed", controls.backed_off, ends
        ),
    ]


def _listed(snapshot: SnapshotTables, links: Links, lists: Iterable[tuple[int, list[str] | None]]) -> Flags:
    """For each link: whether its node is in its UE's list."""
    node_count, find = len(snapshot.nodes), snapshot.node_index.find
    pairs = [ue * node_count + node for ue, ids in lists if ids for node in map(find, ids) if node != MISSING]
    if not pairs:
        return np.zeros(len(links.ue), np.bool_)
    return np.isin(links.ue.astype(np.int64) * node_count + links.node, pairs, kind="sort")


def _other_ssid(snapshot: SnapshotTables, links: Links) -> Flags:
    if not snapshot.nodes.has("ssid"):
        return np.zeros(len(links.ue), np.bool_)
    names = snapshot.nodes.texts("ssid")
    number = {name: position for position, name in enumerate(names) if name is not None}
    ssid = np.array([number.get(name, MISSING) for name in [*names, None]])
    link_ssid, serving_ssid = ssid[links.node], ssid[snapshot.serving][links.ue]
    joinable = (serving_ssid == MISSING) | (link_ssid == serving_ssid)
    if snapshot.ues.has("ssids"):
        lists = enumerate(snapshot.ues.lists("ssids"))
        pairs = [
            ue * len(names) + number[name] for ue, ssids in lists for name in ssids or () if name in number
        ]
        listed = np.isin(links.ue.astype(np.int64) * len(names) + link_ssid, pairs, kind="sort")
        joinable = np.where(snapshot.ues.given("ssids")[links.ue], listed, joinable)
    return np.asarray((link_ssid != MISSING) & ~joinable)


def _dwelling(snapshot: SnapshotTables, measured_at: datetime) -> Flags:
    if not snapshot.ues.has("last_handover_at"):
        return np.zeros(len(snapshot.ues), np.bool_)
    now_s, dwell_s = measured_at.timestamp(), snapshot.header.policy.min_dwell_s
    times = snapshot.ues.texts("last_handover_at")
    return np.array(
        [bool(time) and is_dwelling(epoch_seconds(time), now_s, dwell_s) for time in times], np.bool_
    )
