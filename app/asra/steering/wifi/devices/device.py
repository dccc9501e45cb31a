"""What the controller needs of a device, whichever protocol reaches it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple, Protocol

from asra.export.transition import Transition
from asra.ingest.wifi.radio import Radio

SCAN_TIMEOUT_S = 30.0


class DeviceError(Exception):
    """A device cannot be used now. The message says why, and what to do about it."""


class SilentError(DeviceError):
    """The fault is not with one call: the whole device cannot be reached, or does not answer."""


class Clock(NamedTuple):
    """Durations are taken from a clock that never jumps; `wall_s` dates the snapshots."""

    now_s: Callable[[], float] = time.monotonic
    wall_s: Callable[[], float] = time.time


class BeaconMode(IntEnum):
    """In order of preference. A table may be hours old."""

    ACTIVE = 1
    PASSIVE = 0
    TABLE = 2


@dataclass(frozen=True, kw_only=True)
class Station:
    """As an access point lists it. The counters add both directions."""

    mac: str
    has_11v: bool
    beacon_modes: tuple[BeaconMode, ...]
    """Those that it may have."""
    signal_dbm: float | None = None
    """What the access point hears of it."""
    byte_count: int | None = None
    airtime_us: int | None = None
    phy_rate_mbps: float | None = None
    standard: str | None = None
    streams: int | None = None


@dataclass(frozen=True, kw_only=True)
class AccessPoint:
    """One BSS, at the moment `read_s`."""

    id: str
    device: "Device"
    interface: str
    radio_id: str
    radio: Radio
    bssid: str | None
    ssid: str | None
    busy: float | None
    """The part of the time for which the channel was lately busy, with its own traffic too."""
    can_steer: bool
    stations: list[Station] = field(repr=False)
    read_s: float


class BeaconRequest(NamedTuple):
    """Channel 0 is all of the class."""

    op_class: int
    channel: int
    mode: BeaconMode

    @property
    def duration_tu(self) -> int:
        """For each channel. A listener must wait for a whole beacon interval, which is commonly 100."""
        return 120 if self.mode is BeaconMode.PASSIVE else 50


class BeaconReport(NamedTuple):
    mac: str
    bssid: str
    rcpi: int
    rsni: int | None


class Refusal(NamedTuple):
    """A station has rejected a transition request."""

    mac: str


Event = BeaconReport | Refusal


class Device(Protocol):
    """Each call but `close` may raise a DeviceError, and its caller limits how long it takes."""

    name: str

    async def read(self) -> list[AccessPoint]:
        """Those that are up, and whose channel is known."""

    async def check(self) -> list[str]:
        """After a `read`: what it lacks, and how to get it."""

    async def listen(self, interface: str, *, urgent: bool) -> int | None:
        """Has the access point's events come. Returns a number that changes when some may have been lost,
        or None if none can come. A lost stream may be costly to renew, so that is done only if `urgent`.
        """

    def needs_event(self, interface: str) -> bool:
        """Whether the stream of events is about to die of silence."""

    async def enable(self, interface: str) -> bool:
        """Turns on 802.11k and v until the radio restarts, if it can. No other call changes a setting."""

    async def request_beacons(self, interface: str, mac: str, request: BeaconRequest) -> bool:
        """False if the station has gone, or lacks the mode."""

    async def request_transition(self, request: Transition, disassociate_after: int) -> bool:
        """False if the station has gone."""

    async def scan(self, interface: str) -> dict[str, float]:
        """The power of each BSSID that the radio hears."""

    async def close(self) -> None: ...
