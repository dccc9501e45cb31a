"""What a Wi-Fi radio is, from whichever of its frequency, channel, class, width and standard a source gives.

The classes are the global ones of IEEE 802.11, table E-4, as hostapd uses them.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from asra.snapshot.channels import primary_frequency_mhz

SIX_GHZ_MHZ = 5935
FIVE_GHZ_MHZ = 5000
SIX_GHZ_CLASSES = range(131, 138)
STANDARDS = ("802.11a", "802.11g", "802.11n", "802.11ac", "802.11ax")
"""Oldest first."""
WIDEST_MHZ = dict(zip(STANDARDS, (20, 20, 40, 160, 160), strict=True))
WIDTHS_MHZ = (20, 40, 80, 160)

# Each band's lowest and highest centre frequency, and that of channel 0, in MHz.
_BANDS = ((2412, 2472, 2407), (5005, 5885, 5000), (5955, 7115, 5950))
_ODD_CHANNELS = {2484: 14, 5935: 2}
_CHANNEL_STEP_MHZ = 5
_FIVE_GHZ_CHANNELS = (*range(36, 65, 4), *range(100, 145, 4), *range(149, 178, 4))
# The width and the primary channels of each class. 80+80 and 320 MHz count as the widest that is planned.
_CLASSES: dict[int, tuple[int, range | tuple[int, ...]]] = {
    81: (20, range(1, 14)),
    82: (20, (14,)),
    83: (40, range(1, 10)),
    84: (40, range(5, 14)),
    115: (20, range(36, 49, 4)),
    116: (40, (36, 44)),
    117: (40, (40, 48)),
    118: (20, range(52, 65, 4)),
    119: (40, (52, 60)),
    120: (40, (56, 64)),
    121: (20, range(100, 145, 4)),
    122: (40, range(100, 141, 8)),
    123: (40, range(104, 145, 8)),
    125: (20, range(149, 178, 4)),
    124: (20, range(149, 162, 4)),
    126: (40, range(149, 174, 8)),
    127: (40, range(153, 178, 8)),
    128: (80, _FIVE_GHZ_CHANNELS),
    129: (160, _FIVE_GHZ_CHANNELS),
    130: (80, _FIVE_GHZ_CHANNELS),
    131: (20, range(1, 234, 4)),
    132: (40, range(1, 230, 4)),
    133: (80, range(1, 222, 4)),
    134: (160, range(1, 222, 4)),
    135: (80, range(1, 222, 4)),
    136: (20, (2,)),
    137: (160, range(1, 222, 4)),
}


class Radio(NamedTuple):
    """Fields of a node, each None where it is unknown."""

    channel: int | None = None
    frequency_mhz: int | None = None
    op_class: int | None = None
    bandwidth_mhz: int | None = None
    standard: str | None = None


@lru_cache(maxsize=4096)
def describe_radio(
    *,
    frequency_mhz: int | None = None,
    channel: int | None = None,
    op_class: int | None = None,
    bandwidth_mhz: int | None = None,
    standard: str | None = None,
) -> Radio:
    """Fill in what follows from the rest. 0 means unknown, and the frequency stands against the others."""
    if channel_at(frequency_mhz) is None:
        frequency_mhz = frequency_of(channel, op_class)
    band = 6 if frequency_mhz is None and op_class in SIX_GHZ_CLASSES else band_of(frequency_mhz)
    if op_class not in (_classes_at(frequency_mhz) if frequency_mhz else _CLASSES):
        op_class = None
    width_mhz = min(bandwidth_mhz or width_of(op_class) or 0, 40 if band == 2 else WIDTHS_MHZ[-1])
    known_mhz = width_mhz if width_mhz in WIDTHS_MHZ else None
    if frequency_mhz and known_mhz and width_of(op_class) != known_mhz:
        op_class = operating_class(frequency_mhz, known_mhz)
    return Radio(
        channel_at(frequency_mhz), frequency_mhz, op_class, known_mhz, _fit(standard, band, width_mhz)
    )


def channel_at(frequency_mhz: int | None) -> int | None:
    for low, high, origin in _BANDS:
        if frequency_mhz and low <= frequency_mhz <= high:
            return (frequency_mhz - origin) // _CHANNEL_STEP_MHZ
    return _ODD_CHANNELS.get(frequency_mhz or 0)


@lru_cache(maxsize=4096)
def frequency_of(channel: int | None, op_class: int | None = None) -> int | None:
    """None unless the number is that of a primary channel, which a wide channel's centre is not."""
    given = (np.array([value or math.nan]) for value in (None, op_class, channel))
    frequency_mhz = int(np.nan_to_num(primary_frequency_mhz(*given))[0])
    return frequency_mhz if _classes_at(frequency_mhz) else None


def band_of(frequency_mhz: float | None) -> int | None:
    """2, 5 or 6, in GHz."""
    if not frequency_mhz:
        return None
    return 6 if frequency_mhz >= SIX_GHZ_MHZ else 5 if frequency_mhz >= FIVE_GHZ_MHZ else 2


def width_of(op_class: int | None) -> int | None:
    return _CLASSES[op_class][0] if op_class in _CLASSES else None


def operating_class(frequency_mhz: int, bandwidth_mhz: int = 20) -> int | None:
    """None if there is none, and at 2.4 GHz if a second channel could lie on either side."""
    classes = [each for each in _classes_at(frequency_mhz) if width_of(each) == bandwidth_mhz]
    return None if classes == [83, 84] else next(iter(classes), None)


def client_standard(
    frequency_mhz: int | None, ht: bool | None, vht: bool | None, he: bool | None
) -> str | None:
    """From the flags of a station or an AP. At 6 GHz all are 802.11ax, and the older flags are false."""
    if he or band_of(frequency_mhz) == 6:
        return "802.11ax"
    if vht or ht:
        return "802.11ac" if vht else "802.11n"
    return None if ht is None else "802.11g" if band_of(frequency_mhz) == 2 else "802.11a"


def newest_standard(*standards: str | None) -> str | None:
    return max(filter(None, standards), key=STANDARDS.index, default=None)


def _classes_at(frequency_mhz: int) -> list[int]:
    channel, band = channel_at(frequency_mhz), band_of(frequency_mhz)
    return [
        op_class
        for op_class, (_, channels) in _CLASSES.items()
        if channel in channels and band == (2 if op_class < 115 else 6 if op_class in SIX_GHZ_CLASSES else 5)
    ]


def _fit(standard: str | None, band: int | None, width_mhz: int) -> str | None:
    """The standard, raised to what the band and the width need. 802.11ac does not exist at 2.4 GHz."""
    needed = "802.11ax" if band == 6 else "802.11ac" if width_mhz > 40 else None
    standard = newest_standard(standard, needed, "802.11n" if standard and width_mhz > 20 else None)
    return "802.11n" if band == 2 and standard == "802.11ac" else standard
