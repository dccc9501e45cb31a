"""Which AP made a scan."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from asra.errors import InputError
from asra.ingest.intake import examples
from asra.ingest.wifi.radio import band_of, frequency_of
from asra.ingest.wifi.scans import Heard

Ap = Mapping[str, Any]
"""A node's fields: `id`, and any of `bssid`, `interface`, `radio_id`, `frequency_mhz` and `channel`."""


class Scan(NamedTuple):
    file: str
    names: list[str]
    """What its AP may be called, the surest first."""
    interface: str | None
    heard: list[Heard]


def find_scanners(scan: Scan, aps: Sequence[Ap]) -> list[Ap]:
    """A scan does not name its own AP. A host's name stands for its radios in the bands that were scanned."""
    bands = {band_of(each.frequency_mhz) for each in scan.heard} - {None}
    for name in map(_words, scan.names):
        if exact := [ap for ap in aps if name in (_words(ap["id"]), _words(ap.get("bssid")))]:
            return exact
        named = [
            ap for ap in aps if any(_is_called(name, ap.get(key)) for key in ("id", "bssid", "radio_id"))
        ]
        named = [ap for ap in named if ap.get("interface") == scan.interface is not None] or named
        if found := [ap for ap in named if not bands or _band(ap) in (None, *bands)]:
            return found
    on_interface = [ap for ap in aps if ap.get("interface") == scan.interface is not None]
    if len(on_interface) == 1 and "=" not in scan.file:
        return on_interface
    advice = (
        f"name the file after its AP, or give it as AP=FILE; the APs are {examples(ap['id'] for ap in aps)}"
    )
    raise InputError(f"is a scan, but of no known AP: {advice}", scan.file)


@lru_cache(maxsize=2**16)
def _words(name: str | None) -> str:
    """With a space around each word, so that only whole words match."""
    words = re.findall(r"[^\W_]+", (name or "").lower())
    return f" {' '.join(words)} "


def _is_called(name: str, own: str | None) -> bool:
    """`hall` is `hall-5g` or the radio `hall/5180`, and `hall-scan` or `scan-hall` is `hall`."""
    host = _words((own or "").rpartition("/")[0] or own)
    return bool(name.strip() and host.strip()) and (host.startswith(name) or host in name)


def _band(ap: Ap) -> int | None:
    return band_of(ap.get("frequency_mhz") or frequency_of(ap.get("channel"), ap.get("op_class")))
