"""A snapshot: what the network looks like now. The column checks read their ranges from these models."""

from collections.abc import Mapping
from typing import Annotated, Any, Final, Literal

from pydantic import Field
from pydantic_core import to_json

from asra.schema.base import (
    A1_ID_PATTERN,
    NAME_PATTERN,
    PLMN_PATTERN,
    Id,
    Kind,
    Mac,
    Model,
    PlanWarning,
    Time,
)
from asra.schema.settings import Beta, Policy, Radio, SolverSettings

UNAVAILABLE: Final = 2147483647
"""What Android reports for a value that it lacks."""
Unavailable = Literal[2147483647]

NetworkName = Annotated[str, Field(min_length=1, max_length=200, pattern=NAME_PATTERN)]
WifiStandard = Literal["802.11a", "802.11g", "802.11n", "802.11ac", "802.11ax"]
Standard = Literal["lte", "nr", WifiStandard]
Dbm = Annotated[float, Field(ge=-200, le=0)]
Ssid = Annotated[str, Field(min_length=1, max_length=64)]


def _only_for(kind: Kind, **limits: Any) -> Any:
    return Field(json_schema_extra={"x-kind": kind}, **limits)


class Neighbour(Model):
    """An access point that another one hears."""

    node: Id
    rssi_dbm: float = Field(ge=-200, lt=0)


class Node(Model):
    """A base station or an access point."""

    id: Id
    kind: Kind
    enabled: bool = True
    """A node that is off neither serves nor interferes."""
    standard: Standard | None = None
    """By default `lte` for a base station and `802.11n` for an access point."""
    channel: int | None = Field(default=None, ge=0, le=3_279_165)
    """EARFCN, NR-ARFCN or Wi-Fi channel. Base stations without one count as sharing one."""
    bandwidth_mhz: float = Field(default=20.0, ge=0.1, le=2000)
    streams: int = Field(default=1, ge=1, le=64)
    """Spatial streams, which multiply the peak rate."""
    scheduler: Literal["planned", "round_robin"] | None = None
    """By default `planned` (water filling) for a base station and `round_robin` for an access point."""
    min_share: float | None = Field(default=None, ge=0, le=1)
    """The least share of a served UE. By default 0.001 on a base station and 0 on an access point."""
    max_share: float = Field(default=1.0, gt=0, le=1)
    """The largest share of one UE."""
    max_ues: int | None = Field(default=None, ge=0, le=2**31 - 1)
    """By default no limit on a base station and 64 on an access point."""
    background_load: float = Field(default=0.0, ge=0, le=1)
    """The share taken by traffic that is not in the snapshot."""
    beta: Beta | None = None
    """In place of the policy's."""
    subcarrier_spacing_khz: Annotated[Literal[15, 30, 60, 120, 240, 480, 960] | None, _only_for("bs")] = None
    """15 for LTE; by default 30 for NR."""
    downlink_fraction: Annotated[float, _only_for("bs", ge=0.001, le=1)] = 1.0
    """The downlink's part of a TDD cell's time."""
    plmn: Annotated[str | None, _only_for("bs", pattern=PLMN_PATTERN)] = None
    """MCC-MNC, as in `314-628`."""
    cell_id: Annotated[int | None, _only_for("bs", ge=0, le=2**36 - 1)] = None
    """The ECI (28 bits) or NCI (36 bits)."""
    pci: Annotated[int | None, _only_for("bs", ge=0, le=1007)] = None
    ssid: Annotated[Ssid | None, _only_for("ap")] = None
    bssid: Annotated[Mac | None, _only_for("ap")] = None
    """By default the id, if that is a MAC address."""
    interface: Annotated[Id | None, _only_for("ap")] = None
    """hostapd's name for the interface."""
    op_class: Annotated[int | None, _only_for("ap", ge=0, le=255)] = None
    """The 802.11 operating class."""
    frequency_mhz: Annotated[float | None, _only_for("ap", ge=2400, le=7125)] = None
    """The centre of the primary channel. It tells the band more surely than `op_class` or `channel`."""
    radio_id: Annotated[Id | None, _only_for("ap")] = None
    """Access points with the same one are the SSIDs of one radio, and share its airtime."""
    neighbours: Annotated[list[Neighbour] | None, _only_for("ap")] = None
    """The access points that it hears. An empty list means none, and no list that this is not known."""


class Measurement(Model):
    """What a UE hears of one node. It needs at least one reading; the first of them here sets the rate."""

    node: Id
    rate_mbps: float | None = Field(default=None, ge=0, le=1e6)
    """The peak rate: what the UE would get with the whole node."""
    sinr_db: Annotated[Annotated[float, Field(ge=-100, le=100)] | Unavailable | None, _only_for("bs")] = None
    rsrp_dbm: Annotated[Dbm | Unavailable | None, _only_for("bs")] = None
    """0 is not a reading."""
    rsrp_index: Annotated[Annotated[int, Field(ge=-17, le=127)] | Unavailable | None, _only_for("bs")] = None
    """As reported: −17 to 97 for LTE, and 0 to 126 for NR, where 127 is not a reading."""
    rssi_dbm: Annotated[Dbm | Unavailable | None, _only_for("ap")] = None
    """0 is not a reading."""
    rcpi: Annotated[Annotated[int, Field(ge=-1, le=255)] | Unavailable | None, _only_for("ap")] = None
    """As in 802.11k: 0 to 220. The rest are not readings."""
    age_s: float | None = Field(default=None, ge=0, le=1e10)
    """How long before `measured_at` this was measured."""


class Ue(Model):
    """A device, and what it hears."""

    id: Id
    measurements: list[Measurement] = Field(default=[])
    serving: Id | None = None
    """The node that it is on now."""
    weight: float = Field(default=1.0, ge=1e-6, le=1e6)
    """Its priority, in admission and in utility."""
    demand_mbps: float | None = Field(default=None, ge=1e-6, le=1e6)
    """The most that it can use."""
    min_rate_mbps: float | None = Field(default=None, ge=0, le=1e6)
    """It gets this much, or is not served."""
    pinned: bool = False
    """It must be served, on its serving node."""
    hold: bool = False
    """It is not moved while its serving link is usable, but may be left unserved."""
    forbid: list[Id] | None = None
    """Nodes that it must not use."""
    prefer: list[Id] | None = None
    """Nodes that gain `policy.preference_margin`."""
    avoid: list[Id] | None = None
    """Nodes that lose `policy.preference_margin`."""
    ssids: list[Ssid] | None = None
    """The networks that it can join. By default its serving AP's, or any if that has none."""
    streams: int | None = Field(default=None, ge=1, le=64)
    """The most spatial streams that it can receive."""
    wifi_standard: WifiStandard | None = None
    """The newest that it follows."""
    wifi_bandwidth_mhz: Literal[20, 40, 80, 160] | None = None
    """The widest Wi-Fi channel that it can use."""
    last_handover_at: Time | None = None
    """It is held for `policy.min_dwell_s` from then."""
    mac: Mac | None = None
    """By default the id, if that is a MAC address."""
    a1_id: str | None = Field(default=None, pattern=A1_ID_PATTERN)
    """Its `ueId` in O-RAN A1 policies."""


class SnapshotHeader(Model):
    """All of a snapshot but its nodes and UEs."""

    network: NetworkName | None = None
    """Ties jobs together, for `supersede`, outcomes and the newest scheme."""
    measured_at: Time | None = None
    """By default the time of submission. A time without a zone is taken as UTC."""
    radio: Radio = Radio()
    policy: Policy = Policy()
    solver: SolverSettings = SolverSettings()
    warnings: list[PlanWarning] = Field(default=[], max_length=1000)
    """From reading the measurement files, as `asra convert` writes them. The scheme repeats them."""


class Snapshot(SnapshotHeader):
    """The nodes of a network, its UEs and their measurements, and how to plan them."""

    nodes: list[Node]
    ues: list[Ue]


def snapshot_json(snapshot: Snapshot | Mapping[str, Any] | bytes) -> bytes:
    if isinstance(snapshot, bytes):
        return snapshot
    if isinstance(snapshot, Snapshot):
        return snapshot.model_dump_json(exclude_defaults=True).encode()
    return to_json(dict(snapshot), exclude_none=True, fallback=_plain)


def _plain(value: Any) -> Any:
    """A notebook's numbers are often numpy's."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"a snapshot cannot hold a {type(value).__name__}")
    return value.tolist()
