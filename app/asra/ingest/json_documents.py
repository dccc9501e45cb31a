"""JSON that is not a snapshot: one document, or several in a row, as in JSON Lines or a copied terminal."""

import json
import re
from typing import Any

from asra.errors import InputError, MalformedError
from asra.ingest.intake import quote
from asra.ingest.json_text import PROMPT, check_depth
from asra.ingest.limits import Limits, require_at_most

_SPACE = re.compile(rf"(?:[\s\x1a]+|{PROMPT})*+")


def parse_documents(content: bytes, limits: Limits) -> list[Any]:
    require_at_most(limits.max_ues + limits.max_readings, content.count(b"{"), "UEs and readings")
    check_depth(content, limits)
    text, documents = content.decode(), []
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
        documents.append(document)
    return documents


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
