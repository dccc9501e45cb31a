"""The bytes of an 802.11k beacon report, and of a neighbour report."""

from functools import lru_cache
from typing import NamedTuple

from asra.ingest.wifi.radio import (
    SIX_GHZ_CLASSES,
    Radio,
    client_standard,
    describe_radio,
    frequency_of,
    operating_class,
)

_FIXED_BYTES = 26
_LEAST_BYTES = 21
_FRAME_BODY, _FRAGMENT_ID = 1, 2
_BEFORE_ELEMENTS = 12
"""A frame body starts with a timestamp, the beacon interval and the capabilities."""
_LONGEST_SSID = 32
_NO_BSSIDS = (bytes(6), b"\xff" * 6)
_NO_CLASSES = range(138, 255)
"""None of these is in a band that is planned. Some stations fill a report with random bytes."""

_SSID, _DSSS, _HT_OPERATION, _VHT_OPERATION, _EXTENSION = 0, 3, 61, 192, 255
_HE_OPERATION = 256 + 36
_SECONDARY_ABOVE, _SECONDARY_BELOW = 1, 3

_NEIGHBOUR_BYTES = 13
_WIDE_CHANNEL = 6
_WIDTHS_MHZ = {0: 20, 1: 40, 2: 80, 3: 160, 4: 80}
_PHY_STANDARDS = {4: "802.11a", 6: "802.11g", 7: "802.11n", 9: "802.11ac", 14: "802.11ax"}
_HE_BIT = 0x40
"""In the second byte of the BSSID information. hostapd gives an 802.11ax AP the PHY type of ac or n."""


class Beacon(NamedTuple):
    bssid: str
    radio: Radio
    ssid: str | None
    rcpi: int
    rsni: int

    @property
    def channel(self) -> int | None:
        return self.radio.channel

    @property
    def op_class(self) -> int | None:
        return self.radio.op_class


def parse_beacon(hexadecimal: str) -> Beacon | None:
    """None if it is cut short, garbled or names no AP. A log may cut a long line anywhere."""
    report = bytes.fromhex(hexadecimal[: len(hexadecimal) // 2 * 2])
    if len(report) < _LEAST_BYTES or report[15:21] in _NO_BSSIDS or report[0] in _NO_CLASSES:
        return None
    radio, ssid = _read_body(report[0], report[1], _frame_elements(report[_FIXED_BYTES:]))
    return Beacon(report[15:21].hex(":"), radio, ssid, report[13], report[14])


def parse_neighbour_report(hexadecimal: str | None, frequency_mhz: int | None = None) -> Radio | None:
    """What an AP says of itself. None if it is no report, or is not of the channel at that frequency."""
    try:
        report = bytes.fromhex(hexadecimal or "")
    except ValueError:
        return None
    if len(report) < _NEIGHBOUR_BYTES:
        return None
    width = _elements(report[_NEIGHBOUR_BYTES:]).get(_WIDE_CHANNEL)
    radio = describe_radio(
        frequency_mhz=frequency_mhz,
        op_class=report[10],
        channel=report[11],
        bandwidth_mhz=_WIDTHS_MHZ.get(width[0]) if width else None,
        standard="802.11ax" if report[7] & _HE_BIT else _PHY_STANDARDS.get(report[12]),
    )
    return radio if radio.channel == report[11] else None


def _frame_elements(subelements: bytes) -> bytes:
    if not subelements:
        return b""
    parts = _elements(subelements)
    is_first_fragment = parts.get(_FRAGMENT_ID, b"")[1:2] in (b"", b"\x00", b"\x80")
    return parts.get(_FRAME_BODY, b"")[_BEFORE_ELEMENTS if is_first_fragment else 0 :]


@lru_cache(maxsize=4096)
def _read_body(op_class: int, channel: int, body: bytes) -> tuple[Radio, str | None]:
    """The report's own channel may be a wide one's centre, and its class may only echo the request."""
    elements = _elements(body, only_whole=True)
    ht, vht, he = (elements.get(each, b"") for each in (_HT_OPERATION, _VHT_OPERATION, _HE_OPERATION))
    primary = elements.get(_DSSS) or ht
    six_ghz_class = op_class if op_class in SIX_GHZ_CLASSES and not ht else None
    frequency_mhz = frequency_of(primary[0] if primary else channel, six_ghz_class) or (
        frequency_of(channel) if not primary else None
    )
    secondary = ht[1] & 3 if len(ht) > 1 else None
    width_mhz = _vht_width_mhz(vht) or (None if secondary is None else 40 if secondary else 20)
    radio = describe_radio(
        frequency_mhz=frequency_mhz,
        op_class={_SECONDARY_ABOVE: 83, _SECONDARY_BELOW: 84}.get(secondary or 0),
        bandwidth_mhz=width_mhz,
        standard=client_standard(frequency_mhz, bool(ht) or None, bool(vht), bool(he)),
    )
    if frequency_mhz and radio.op_class is None:
        radio = radio._replace(op_class=operating_class(frequency_mhz))
    name = elements.get(_SSID, b"")
    # A hidden network's is empty, or all zeros.
    return radio, name.decode(errors="replace") if len(name) <= _LONGEST_SSID and any(name) else None


def _vht_width_mhz(operation: bytes) -> int | None:
    """160 MHz is mostly written as 80, with a second centre 8 channels from the first."""
    if len(operation) < 3 or operation[0] == 0:
        return None
    return 160 if operation[0] == 2 or (operation[2] and abs(operation[2] - operation[1]) == 8) else 80


def _elements(data: bytes, *, only_whole: bool = False) -> dict[int, bytes]:
    """By id, the first of each. An extension's id is counted from 256."""
    elements: dict[int, bytes] = {}
    at = 0
    while at + 2 <= len(data):
        key, end = data[at], at + 2 + data[at + 1]
        value, at = data[at + 2 : end], end
        if key == _EXTENSION and value:
            key, value = 256 + value[0], value[1:]
        if end <= len(data) or not only_whole:
            elements.setdefault(key, value)
    return elements
