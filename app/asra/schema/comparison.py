"""Two schemes side by side."""

from asra.schema.base import Model
from asra.schema.kpis import Kpis
from asra.schema.scheme import Status


class SchemeFigures(Model):
    """One of the two schemes, in brief."""

    name: str
    """Its job's id, or its file's name."""
    status: Status
    gap: float | None
    handovers: int
    unserved: int
    kpis: Kpis
    """As planned."""


class NodeComparison(Model):
    """One node's planned load in each scheme. Null where a scheme does not have the node."""

    node: str
    ues_first: int | None
    ues_second: int | None
    share_first: float | None
    share_second: float | None
    throughput_first_mbps: float | None
    throughput_second_mbps: float | None


class UeDifference(Model):
    """A UE that the two schemes put on different nodes. Where it is unserved its node is null."""

    ue: str
    node_first: str | None
    node_second: str | None
    rate_first_mbps: float
    rate_second_mbps: float


class Comparison(Model):
    """The KPIs and node loads of two schemes, and who differs."""

    first: SchemeFigures
    second: SchemeFigures
    nodes: list[NodeComparison]
    """Those whose number of UEs differs most come first."""
    ues: list[UeDifference]
    """Among the UEs that both schemes have."""
    ues_in_both: int
    ues_only_in_first: int
    ues_only_in_second: int
