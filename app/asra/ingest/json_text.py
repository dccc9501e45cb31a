"""JSON files: telling a snapshot from the rest, and the limit on nesting."""

import re
from typing import Any

import numpy as np

from asra.errors import InputError, UnsupportedFormatError
from asra.ingest.intake import examples
from asra.ingest.limits import MEBIBYTE, Limits, require_at_most
from asra.schema.snapshot import Snapshot
from asra.snapshot import SnapshotTables, read_snapshot

PROMPT = r"[\w.-]{1,64}@[^\s,;]{1,200}[#$](?: +ubus .*)?"
"""A line such as `root@ap:~# ubus call …`, in a dump that was copied from a terminal."""
_UE_LIST = re.compile(rb'"ues"\s*:\s*\[')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1


def is_snapshot(text: bytes) -> bool:
    return _UE_LIST.search(text) is not None


def is_faulty_snapshot(documents: list[Any], *, is_alone: bool) -> bool:
    """Whether JSON with no list of UEs was still meant as a snapshot. Beside others, `{}` is a dump."""
    match documents:
        case [dict(fields)]:
            own = [key for key in fields if key.lower() in ("nodes", "ues", "policy", "solver")]
            return bool(
                own and 2 * sum(key.lower() in Snapshot.model_fields for key in fields) >= len(fields)
            ) or (is_alone and not fields)
    return False


def unknown_json(document: object) -> UnsupportedFormatError:
    keys = f", with the keys {examples(document)}" if isinstance(document, dict) else ""
    return UnsupportedFormatError(
        f"is JSON of an unknown format{keys}. Known are snapshots, records with a table's headers, and the "
        "station lists of DAWN, usteer, hostapd, OpenWiFi, EasyMesh and UniFi"
    )


def parse_snapshot(text: bytes, limits: Limits) -> SnapshotTables:
    if len(text) > limits.max_readings:
        require_at_most(limits.max_ues + limits.max_readings, text.count(b"{"), "UEs and readings")
    try:
        snapshot = read_snapshot(text)
    except (InputError, RecursionError):
        # A valid snapshot is shallow, so only a refused one needs measuring.
        check_depth(text, limits)
        raise
    require_at_most(limits.max_ues, len(snapshot.ues), "UEs")
    require_at_most(limits.max_readings, len(snapshot.measurements), "readings")
    return snapshot


def check_depth(text: bytes, limits: Limits) -> None:
    structure = text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    depth = quotes = 0
    for start in range(0, len(structure), MEBIBYTE):
        marks = np.frombuffer(structure[start : start + MEBIBYTE], np.uint8)
        quotes_so_far = quotes + np.cumsum(marks == ord('"'))
        depths = depth + np.cumsum(_STEP[marks] * (quotes_so_far % 2 == 0))
        require_at_most(limits.max_depth, int(depths.max()), "levels of nesting")
        depth, quotes = int(depths[-1]), int(quotes_so_far[-1])
