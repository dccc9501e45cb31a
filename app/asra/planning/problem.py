"""From a snapshot to the solver's problem."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from asra.planning.air.fixed import relax
from asra.planning.air.model import AirAllocation, AirModel
from asra.planning.air.sharing import find_sharing
from asra.planning.association import Association
from asra.planning.controls import Controls, read_controls
from asra.planning.links import Links, select_links
from asra.radio import RatedReadings, rate_readings
from asra.schema.scheme import Basis, Steering
from asra.snapshot import SnapshotTables
from asra.snapshot.times import with_zone
from utmax import Allocation, Options, Problem, allocate
from utmax.arrays import Ints
from utmax.model.problem import NO_LIMIT

_DEFAULT_BS_MIN_SHARE = 0.001
_DEFAULT_AP_MAX_UES = 64
# Shares are compared to within 1e-9, so a node that can give less than this counts as having nothing.
_LEAST_BUDGET = 1e-6


@dataclass(frozen=True)
class Instance:
    """The solver's problem, and each step on the way to it. UEs and nodes keep the snapshot's numbers."""

    snapshot: SnapshotTables
    basis: Basis
    readings: RatedReadings
    links: Links
    controls: Controls
    problem: Problem
    """With each node's whole budget, and no interference between access points."""
    air: AirModel | None
    """Set if any access points share a radio or the air. Then only it gives a scheme's shares and rates."""

    @cached_property
    def relaxed(self) -> Problem:
        """A problem whose bounds hold over all schemes. The SSIDs of a radio are one node in it."""
        return relax(self.air.sharing, self.problem).problem if self.air else self.problem

    @cached_property
    def present(self) -> Association:
        return self.associate(self.problem.present_link)

    def allocate(self, link: Ints, *, equal_shares: bool = False) -> Allocation:
        """What this choice of links yields, once all of it is carried out."""
        return (
            self.air.allocate(link) if self.air else allocate(self.problem, link, equal_shares=equal_shares)
        )

    def associate(self, link: Ints, allocation: Allocation | None = None) -> Association:
        allocation = allocation or self.allocate(link)
        air = allocation if isinstance(allocation, AirAllocation) else None
        return Association(self.problem, link, allocation.share, allocation.rate_mbps, air)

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
        shared_channels=header.radio.shared_channels and header.solver.algorithm == "auto",
    )


def build_problem(snapshot: SnapshotTables, basis: Basis | None = None) -> Instance:
    """`basis` is by default the snapshot's own settings, now, with no reported outcomes.

    The instance's basis has `shared_channels` only if something is in fact shared.
    """
    basis = basis or basis_of(snapshot)
    readings = rate_readings(snapshot)
    links = select_links(snapshot, readings)
    controls = read_controls(snapshot, links, basis.measured_at, basis.steering)
    nodes, ues, policy, is_ap = snapshot.nodes, snapshot.ues, snapshot.header.policy, snapshot.is_ap
    schedulers = zip(nodes.texts("scheduler"), is_ap.tolist(), strict=True)
    max_ues = nodes.numbers("max_ues", np.where(is_ap, _DEFAULT_AP_MAX_UES, NO_LIMIT))
    ruled_out = controls.node_off | controls.low_sinr | controls.forbidden | controls.other_ssid
    budget = (1 - nodes.numbers("background_load")) * nodes.flags("enabled")
    # Schemes from before `shared_channels` were planned without these two rules, and must still verify.
    if basis.shared_channels is not None:
        ruled_out |= (max_ues == 0)[links.node]
        budget[np.minimum(budget, nodes.numbers("max_share")) < _LEAST_BUDGET] = 0.0
    problem = Problem(
        links.ue,
        links.node,
        links.peak_rate_mbps,
        ue_count=len(ues),
        node_count=len(nodes),
        bonus=np.log1p(policy.preference_margin) * (controls.preferred.astype(np.int8) - controls.avoided),
        allowed=~(ruled_out | controls.backed_off),
        power_dbm=links.power_dbm,
        weight=ues.numbers("weight"),
        demand_mbps=ues.numbers("demand_mbps", np.inf),
        min_rate_mbps=np.where(links.serving_unmeasured, 0.0, ues.numbers("min_rate_mbps", 0.0)),
        serving_node=snapshot.serving,
        pinned=ues.flags("pinned"),
        held=ues.flags("hold") | links.serving_unmeasured | controls.dwelling | controls.just_moved,
        budget=budget,
        beta_mbps=nodes.numbers("beta", basis.beta),
        min_share=nodes.numbers("min_share", np.where(is_ap, 0.0, _DEFAULT_BS_MIN_SHARE)),
        max_share=nodes.numbers("max_share"),
        max_ues=max_ues,
        round_robin=[scheduler == "round_robin" if scheduler else ap for scheduler, ap in schedulers],
        is_ap=is_ap,
        handover_margin=policy.handover_margin,
        max_handovers=policy.max_handovers,
    )
    sharing = find_sharing(snapshot, readings, links) if basis.shared_channels else None
    if basis.shared_channels and not sharing:
        basis = basis.model_copy(update={"shared_channels": False})
    return Instance(
        snapshot, basis, readings, links, controls, problem, AirModel(sharing, problem) if sharing else None
    )
