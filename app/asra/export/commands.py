"""Transition requests as a shell script, for hostapd_cli or for OpenWrt's ubus."""

import json
from urllib.parse import quote

from asra.export.moves import Expressed, Move
from asra.export.transition import (
    HIGHEST_PREFERENCE,
    MBO_LOAD_BALANCING,
    MBO_USE_CELLULAR,
    VALIDITY_BEACONS,
    Transition,
    transition,
)

_MBO_NO_CELLULAR = 0


def hostapd_command(move: Move, disassociate_after: int) -> str:
    request = transition(move)
    return f"hostapd_cli -i {request.interface} bss_tm_req {hostapd_arguments(request, disassociate_after)}"


def hostapd_arguments(request: Transition, disassociate_after: int) -> str:
    words = [request.station]
    if ap := request.neighbour:
        words.append(f"pref=1 abridged=1 valid_int={VALIDITY_BEACONS}")
        words.append(
            f"neighbor={ap.bssid},0x0000,{ap.op_class},{ap.channel},{ap.phy_type},{HIGHEST_PREFERENCE}"
        )
    else:
        words.append(f"mbo={MBO_LOAD_BALANCING}:0:{MBO_USE_CELLULAR}")
    if disassociate_after:
        words.append(f"disassoc_imminent=1 disassoc_timer={disassociate_after}")
    return " ".join(words)


def ubus_command(move: Move, disassociate_after: int) -> str:
    request = transition(move)
    arguments = json.dumps(ubus_arguments(request, disassociate_after), separators=(",", ":"))
    return f"ubus call hostapd.{request.interface} bss_transition_request '{arguments}'"


def ubus_arguments(request: Transition, disassociate_after: int) -> dict[str, object]:
    call: dict[str, object] = {"addr": request.station}
    if ap := request.neighbour:
        no_bssid_information = bytes(4)
        radio = bytes([ap.op_class, ap.channel, ap.phy_type])
        report = ap.bssid.replace(":", "") + (no_bssid_information + radio).hex() + HIGHEST_PREFERENCE
        call |= {"abridged": True, "validity_period": VALIDITY_BEACONS, "neighbors": [report]}
    else:
        call["validity_period"] = VALIDITY_BEACONS
    # Always all three: a build with MBO sends whatever was in memory for one that is left out.
    preference = _MBO_NO_CELLULAR if request.neighbour else MBO_USE_CELLULAR
    call |= {"mbo_reason": MBO_LOAD_BALANCING, "cell_pref": preference, "reassoc_delay": 0}
    if disassociate_after:
        call |= {"disassociation_imminent": True, "disassociation_timer": disassociate_after}
    return call


def shell_script(expressed: Expressed[str]) -> str:
    lines = ["# Run each command on the access point named above it. Let a step finish before the next."]
    lines += [f"# skipped {_inert(move.ue)}: {move.reason}" for move in expressed.skipped]
    if not (expressed.steps or expressed.skipped):
        lines.append("# The scheme has no handovers.")
    for step, commands in enumerate(expressed.steps, start=1):
        lines += ["", f"# step {step}"]
        for move, command in commands:
            source, ue, target = (_inert(row["id"]) for row in (move.source, move.ue, move.target))
            lines += [f"# on {source}: {ue} to {target}", command]
    return "\n".join(lines) + "\n"


def _inert(name: str) -> str:
    """Percent-encoded, since a comment ends at a line break, and pasted into zsh is not a comment at all."""
    return quote(name, safe=":")
