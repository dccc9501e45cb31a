"""Figures of merit of one association."""

from asra.schema.base import Model


class ThroughputByTier(Model):
    """In Mbit/s."""

    bs: float
    ap: float


class UesByTier(Model):
    """How many UEs are on base stations and on access points."""

    bs: int
    ap: int


class BusyKpis(Model):
    """Taken over the served UEs that get less than their demand, or have none. All are 0 without any.

    A scheme shows the same UEs before and after: those that want more on either side.
    """

    ues: int
    throughput_mbps: float
    geometric_mean_mbps: float
    p5_mbps: float
    p50_mbps: float


class Kpis(Model):
    """Taken over the served UEs, unweighted. All are 0 if nobody is served."""

    ues_served: int
    ues_by_tier: UesByTier
    throughput_mbps: float
    throughput_by_tier_mbps: ThroughputByTier
    geometric_mean_mbps: float
    p5_mbps: float
    """The 5th percentile rate."""
    p10_mbps: float
    p50_mbps: float
    jain_index: float
    """1 if all rates are equal; 1/n if one of n UEs has everything."""
    ues_demand_met: int | None = None
    """The served UEs that get all of their `demand_mbps`. Null in older schemes, as is `busy`."""
    busy: BusyKpis | None = None
    """Where most UEs are nearly idle, a plan's gain shows here."""


class KpiChange(Model):
    """The present association beside the planned one."""

    before: Kpis | None
    """Null if no UE has a `serving` node. A node that is now infeasible counts with equal shares."""
    after: Kpis
