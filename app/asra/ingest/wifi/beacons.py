"""The bytes of an 802.11k beacon report."""

from typing import NamedTuple

_FIXED_BYTES = 26
_LEAST_BYTES = 21
_FRAME_BODY, _FRAGMENT_ID = 1, 2
_BEFORE_ELEMENTS = 12
"""A frame body starts with a timestamp, the beacon interval and the capabilities. The SSID comes next."""
_LONGEST_SSID = 32
_NO_BSSIDS = (bytes(6), b"\xff" * 6)


class Beacon(NamedTuple):
    bssid: str
    op_class: int | None
    channel: int | None
    ssid: str | None
    rcpi: int
    rsni: int


def parse_beacon(hexadecimal: str) -> Beacon | None:
    """None if it is cut short or names no AP. A log may cut a long line anywhere."""
    report = bytes.fromhex(hexadecimal[: len(hexadecimal) // 2 * 2])
    if len(report) < _LEAST_BYTES or report[15:21] in _NO_BSSIDS:
        return None
    op_class, channel = (None if number in (0, 255) else number for number in report[:2])
    return Beacon(
        report[15:21].hex(":"), op_class, channel, _ssid(report[_FIXED_BYTES:]), report[13], report[14]
    )


def _ssid(subelements: bytes) -> str | None:
    parts, at = {}, 0
    while at + 2 <= len(subelements):
        end = at + 2 + subelements[at + 1]
        parts[subelements[at]], at = subelements[at + 2 : end], end
    is_first_fragment = parts.get(_FRAGMENT_ID, b"")[1:2] in (b"", b"\x00", b"\x80")
    element = parts.get(_FRAME_BODY, b"")[_BEFORE_ELEMENTS:]
    if not is_first_fragment or len(element) < 2 or element[0] != 0:
        return None
    name = element[2 : 2 + element[1]]
    # A hidden network's is empty, or all zeros.
    return name.decode(errors="replace") if len(name) == element[1] <= _LONGEST_SSID and any(name) else None
