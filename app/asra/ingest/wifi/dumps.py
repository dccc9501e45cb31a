"""What `ubus call` prints for DAWN and usteer. Each call is known by its shape."""

import json
import re
from collections.abc import Iterator
from typing import Any

from asra.errors import InputError, MalformedError, UnsupportedFormatError
from asra.ingest.intake import Intake, quote
from asra.ingest.json_text import PROMPT, check_depth
from asra.ingest.limits import require_at_most
from asra.ingest.reports import Reports
from asra.ingest.wifi.dawn import read_dawn_ssid
from asra.ingest.wifi.entries import Entries, Entry, is_mac
from asra.ingest.wifi.usteer import is_usteer_node, read_usteer_client, read_usteer_node

_SPACE = re.compile(rf"(?:[\s\x1a]+|{PROMPT})*+")


def read_dumps(file: str, text: bytes, intake: Intake) -> Reports:
    """The outputs of several calls may follow each other in one file."""
    limits = intake.limits
    require_at_most(limits.max_ues + limits.max_readings, text.count(b"{"), "UEs and readings")
    check_depth(text, limits)
    entries = Entries(file, intake)
    for document in _documents(text.decode()):
        for entry in Entry("", "", document).children(only=True):
            if is_usteer_node(entry.key):
                read_usteer_node(entry, entries)
            elif is_mac(entry.key) and not any(map(is_mac, entry.fields)):
                read_usteer_client(entry, entries)
            else:
                read_dawn_ssid(entry, entries)
    return entries.reports()


def _documents(text: str) -> Iterator[dict[str, Any]]:
    decoder, position = json.JSONDecoder(object_pairs_hook=_merged), 0
    while (position := _SPACE.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            raise MalformedError(
                f"not valid JSON: {error.msg}", f"line {error.lineno}, column {error.colno}"
            ) from None
        except InputError:
            raise
        except (ValueError, RecursionError):
            raise MalformedError("not valid JSON: a number is too long, or the nesting too deep") from None
        if not isinstance(document, dict):
            raise UnsupportedFormatError("is JSON, but neither a snapshot nor a DAWN or usteer dump")
        yield document


def _merged(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """ubus lets a key stand twice, and a plain parser would lose the first one's clients."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        grouped: dict[str, list[Any]] = {}
        for key, value in pairs:
            grouped.setdefault(key, []).append(value)
        for key, values in grouped.items():
            if all(isinstance(value, dict) for value in values):
                fields[key] = _merged([pair for value in values for pair in value.items()])
            elif any(value != values[0] for value in values):
                raise InputError(f"the key {quote(key)} is given twice, with different values")
    return fields
