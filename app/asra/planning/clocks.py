"""Two clocks: that of a network's snapshots, and the service's own.

The first may be a monitor's that runs late, a replay's in any year, a simulation's that runs ahead, or just
wrong. Dwell and back-off are timed on it, so that a replay plans as the live network did. The service's
clock says how far it can be believed, and stands in where it cannot.
"""

from datetime import datetime, timedelta

from asra.errors import InputError
from asra.schema.base import PlanWarning
from asra.snapshot import SnapshotTables
from asra.snapshot.times import with_zone

CLOCK_TOLERANCE_S = 300
"""Clocks that differ by no more are taken to agree."""

_TOLERANCE = timedelta(seconds=CLOCK_TOLERANCE_S)
# A snapshot that is older than this when its outcomes arrive is a replay, whose time does not pass with ours.
_LONGEST_LAG = timedelta(hours=24)
# For times rounded to seconds, and for two machines that both keep good time.
_SLACK = timedelta(seconds=5)


def with_clock_warning(snapshot: SnapshotTables, submitted_at: datetime) -> SnapshotTables:
    measured_at = snapshot.header.measured_at
    if measured_at is None or with_zone(measured_at) - submitted_at <= _TOLERANCE:
        return snapshot
    message = (
        f"measured_at, {measured_at.isoformat(timespec='seconds')}, is in the future: it arrived at "
        f"{submitted_at.isoformat(timespec='seconds')}. It counts as the network's newest only until the "
        "next one arrives. Unless this is a simulation, check the monitor's clock and time zone."
    )
    return snapshot.with_warnings([PlanWarning(code="clock_ahead", message=message)])


def outcome_time(
    at: datetime | None, *, measured_at: datetime, submitted_at: datetime, now: datetime, place: str
) -> datetime:
    """When a handover was made, on the clock of its snapshot. `submitted_at` and `now` are on ours."""
    offset = measured_at - submitted_at
    reported_at = now + offset if timedelta(0) <= now - measured_at <= _LONGEST_LAG else measured_at
    if at is None:
        return reported_at
    if measured_at - _SLACK <= at <= reported_at + _SLACK:
        return at
    if submitted_at - _SLACK <= at <= now + _SLACK and abs(offset) > _SLACK:
        # The execution module keeps our time, and the monitor does not.
        return at + offset
    # A replay may report a time that it has not sent a snapshot of yet. A live network cannot.
    if at - reported_at > (_TOLERANCE if abs(offset) <= _TOLERANCE else _LONGEST_LAG):
        raise InputError(
            f"is in the future: by the clock of the job's snapshot it is now "
            f"{reported_at.isoformat(timespec='seconds')}. Correct it, or leave it out",
            place,
        )
    return at
