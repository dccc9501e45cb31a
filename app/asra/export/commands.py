"""Transition requests as a shell script, for hostapd_cli or for OpenWrt's ubus."""

import json
from urllib.parse import quote

from asra.export.moves import Expressed, Move
from asra.export.transition import (
    HIGHEST_PREFERENCE,
    MBO_LOAD_BALANCING,
    MBO_USE_CELLULAR,
    VALIDITY_BEACONS,
    transition,
)


def hostapd_command(move: Move, disassociate_after: int) -> str:
    request = transition(move)
    words = [f"hostapd_cli -i {request.interface} bss_tm_req {request.station}"]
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
    call: dict[str, object] = {"addr": request.station}
    if ap := request.neighbour:
        no_bssid_information = bytes(4)
        radio = bytes([ap.op_class, ap.channel, ap.phy_type])
        report = ap.bssid.replace(":", "") + (no_bssid_information + radio).hex() + HIGHEST_PREFERENCE
        call |= {"abridged": True, "validity_period": VALIDITY_BEACONS, "neighbors": [report]}
    else:
        call |= {
            "validity_period": VALIDITY_BEACONS,
            "mbo_reason": MBO_LOAD_BALANCING,
            "cell_pref": MBO_USE_CELLULAR,
        }
    if disassociate_after:
        call |= {"disassociation_imminent": True, "disassociation_timer": disassociate_after}
    arguments = json.dumps(call, separators=(",", ":"))
    return f"ubus call hostapd.{request.interface} bss_transition_request '{arguments}'"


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
