"""A round of `asra steer`, for people."""

from collections.abc import Iterator

from asra.export.wording import counted, significant
from asra.schema import Handover, Scheme
from asra.steering.wifi.session import Report

_RESULTS = {"pending": "asked, not there yet", "failed": "did not arrive"}


def describe_round(number: int, report: Report, *, applying: bool) -> Iterator[str]:
    census, played = report.census, report.played
    measured = (
        f", {significant(sum(census.throughput_mbps.values()))} Mbit/s" if census.throughput_mbps else ""
    )
    part = f" ({census.silent_devices} of {census.devices} devices silent)" if census.silent_devices else ""
    who = f"{counted(census.stations, 'station')} on {counted(census.access_points, 'AP')}"
    yield (
        f"round {number}: {who}{part}"
        f"{measured}; {census.busy_stations} busy, {census.movable_stations} movable. {_verdict(report)}"
    )
    for handover, before_mbps, after_mbps in report.comparisons:
        measured = f"measured {_change(before_mbps, after_mbps)}"
        yield f"  {handover.ue} on {handover.to}: {measured}, {_predicted(handover)}"
    for handover, result in played.settled:
        yield f"  {handover.ue} to {handover.to}: {_RESULTS.get(result, result)}"
    for handover, result in played.moves:
        move = f"{handover.ue} from {handover.from_} to {handover.to}, {_predicted(handover)}"
        yield f"  move {move}: {_RESULTS.get(result, result)}" if applying else f"  would move {move}"


def _verdict(report: Report) -> str:
    census, played = report.census, report.played
    if played.scheme and played.moves:
        return f"{counted(len(played.moves), 'move')}, {_gain(played.scheme)}."
    if played.error or not census.stations:
        return "No plan."
    if census.movable_stations:
        return "No move gains enough."
    is_calm = census.throughput_mbps and not census.busy_stations
    return "Nobody lacks airtime." if is_calm else "Nobody can be moved yet."


def _gain(scheme: Scheme) -> str:
    """Idle stations would only water it down."""
    before, after = scheme.kpis.before, scheme.kpis.after
    assert before
    who, old_mbps, new_mbps = "station", before.geometric_mean_mbps, after.geometric_mean_mbps
    if before.busy and after.busy and before.busy.ues == after.busy.ues > 0:
        who, old_mbps, new_mbps = (
            "busy station",
            before.busy.geometric_mean_mbps,
            after.busy.geometric_mean_mbps,
        )
    gain = 100 * (new_mbps / old_mbps - 1) if old_mbps else 0
    return f"predicted gain {gain:+z.0f} %: the typical {who} from {_change(old_mbps, new_mbps)}"


def _predicted(handover: Handover) -> str:
    return f"predicted {_change(handover.rate_before_mbps, handover.rate_after_mbps)}"


def _change(before_mbps: float, after_mbps: float) -> str:
    return f"{significant(before_mbps)} to {significant(after_mbps)} Mbit/s"
