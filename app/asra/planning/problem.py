"""From a snapshot to the solver's problem."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from asra.planning.controls import Controls, read_controls
from asra.planning.links import Links, select_links
from asra.radio import RatedReadings, rate_readings
from asra.schema.scheme import Basis, Steering
from asra.snapshot import SnapshotTables
from asra.snapshot.times import with_zone
from utmax import Options, Problem
from utmax.model.problem import NO_LIMIT

_DEFAULT_BS_MIN_SHARE = 0.001
_DEFAULT_AP_MAX_UES = 64


@dataclass(frozen=True)
class Instance:
    """The solver's problem, and each step on the way to it. UEs and nodes keep the snapshot's numbers."""

    snapshot: SnapshotTables
    basis: Basis
    readings: RatedReadings
    links: Links
    controls: Controls
    problem: Problem

    @cached_property
    def options(self) -> Options:
        return Options(**self.basis.solver.model_dump())


def measured_at(snapshot: SnapshotTables, now: datetime | None) -> datetime:
    return with_zone(snapshot.header.measured_at or now or datetime.now(UTC))


def basis_of(
    snapshot: SnapshotTables, now: datetime | None = None, steering: Steering | None = None
) -> Basis:
    header = snapshot.header
    return Basis(
        measured_at=measured_at(snapshot, now),
        beta=header.policy.beta,
        solver=header.solver,
        steering=steering or Steering(),
        shared_channels=False,
    )


def build_problem(snapshot: SnapshotTables, basis: Basis | None = None) -> Instance:
    """`basis` is by default the snapshot's own settings, now, with no reported outcomes."""
    basis = basis or basis_of(snapshot)
    readings = rate_readings(snapshot)
    links = select_links(snapshot, readings)
    controls = read_controls(snapshot, links, basis.measured_at, basis.steering)
    nodes, ues, policy, is_ap = snapshot.nodes, snapshot.ues, snapshot.header.policy, snapshot.is_ap
    schedulers = zip(nodes.texts("scheduler"), is_ap.tolist(), strict=True)
    problem = Problem(
        links.ue,
        links.node,
        links.peak_rate_mbps,
        ue_count=len(ues),
        node_count=len(nodes),
        bonus=np.log1p(policy.preference_margin) * (controls.preferred.astype(np.int8) - controls.avoided),
        allowed=~(controls.forbidden | controls.other_ssid | controls.backed_off),
        power_dbm=links.power_dbm,
        weight=ues.numbers("weight"),
        demand_mbps=ues.numbers("demand_mbps", np.inf),
        min_rate_mbps=np.where(links.serving_unmeasured, 0.0, ues.numbers("min_rate_mbps", 0.0)),
        serving_node=snapshot.serving,
        pinned=ues.flags("pinned"),
        held=ues.flags("hold") | links.serving_unmeasured | controls.dwelling | controls.just_moved,
        budget=1 - nodes.numbers("background_load"),
        beta_mbps=nodes.numbers("beta", basis.beta),
        min_share=nodes.numbers("min_share", np.where(is_ap, 0.0, _DEFAULT_BS_MIN_SHARE)),
        max_share=nodes.numbers("max_share"),
        max_ues=nodes.numbers("max_ues", np.where(is_ap, _DEFAULT_AP_MAX_UES, NO_LIMIT)),
        round_robin=[scheduler == "round_robin" if scheduler else ap for scheduler, ap in schedulers],
        is_ap=is_ap,
        handover_margin=policy.handover_margin,
        max_handovers=policy.max_handovers,
    )
    return Instance(snapshot, basis, readings, links, controls, problem)
