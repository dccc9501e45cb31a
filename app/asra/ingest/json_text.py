"""JSON files: telling a snapshot from a Wi-Fi dump, and the limit on nesting."""

import re

import numpy as np

from asra.errors import InputError
from asra.ingest.limits import MEBIBYTE, Limits, require_at_most
from asra.snapshot import SnapshotTables, read_snapshot

PROMPT = r"[\w.-]{1,64}@[^\s,;]{1,200}[#$](?: +ubus .*)?"
"""A line such as `root@ap:~# ubus call …`, in a dump that was copied from a terminal."""
# A snapshot has no key that is a MAC address or a hostapd interface.
_DUMP_KEY = re.compile(r'(?:(?:[:-][0-9A-Fa-f]{2}){5}|hostapd\.[\w.-]+)"\s*:\s*\{')
_EMPTY_DUMP = re.compile(r'\{\s*(?:"[^"]*"\s*:\s*\{\s*\}\s*(?:,\s*)?)*\}\s*')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1


def is_wifi_dump(start: str) -> bool:
    return '"ues"' not in start and _DUMP_KEY.search(start) is not None


def is_empty_dump(start: str) -> bool:
    """What a call prints that has nothing to list. By itself, it is rather a faulty snapshot."""
    return _EMPTY_DUMP.fullmatch(start) is not None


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
