"""Decodes a JSON document into structs, and words whatever is wrong with it."""

import json
import re
from collections import Counter
from typing import Any

import msgspec

from asra.errors import InputError, MalformedError
from asra.snapshot.ranges import quote
from asra.snapshot.validation import unknown_field

_NOT_FINITE = re.compile(rb"(?<=[:,\[\s])(NaN|-?Infinity)(?=\s*[,}\]])")
_TYPE_NAMES = {
    "float": "a number",
    "int": "a number",
    "str": "a text",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
}


def as_utf8(body: bytes) -> bytes:
    """From any of JSON's encodings, with or without a byte-order mark."""
    encoding = json.detect_encoding(body)
    if encoding == "utf-8" and body.isascii():
        return body
    try:
        return body.decode(encoding).encode()
    except UnicodeError:
        raise MalformedError(f"the JSON is not valid {encoding.removesuffix('-sig').upper()}") from None


def decode(text: bytes, struct: Any) -> Any:
    try:
        document = msgspec.json.decode(text, type=struct)
        # A repeated key leaves no trace but its colon, so only a differing count is worth a second parse.
        if msgspec.json.encode(document).count(b":") != text.count(b":") or b"\\u003" in text:
            json.loads(text, object_pairs_hook=_refuse_repeated_keys)
    except msgspec.ValidationError as error:
        raise _invalid(str(error), text, struct) from None
    except msgspec.DecodeError as error:
        # NaN is not JSON. A number too large to hold is, and its error says where it stands.
        patched, count = _NOT_FINITE.subn(b"1e999", text)
        if count:
            decode(patched, struct)
        raise _malformed(str(error), text) from None
    except RecursionError:
        raise MalformedError("the JSON is nested too deeply") from None
    return document


def _refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> None:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = next(
            (fields[name] for name in ("id", "ue", "node") if isinstance(fields.get(name), str)), None
        )
        raise InputError(f"the key {quote(key)} is given twice" + (f" for {quote(owner)}" if owner else ""))


def _malformed(error: str, text: bytes) -> MalformedError:
    if not text.strip():
        return MalformedError("the input is empty")
    found = re.fullmatch(r"(?:JSON is malformed: )?(.*) \(byte (\d+)\)", error)
    if not found:
        return MalformedError("not valid JSON: it ends too soon" if "truncated" in error else error)
    offset = int(found[2])
    line, column = text.count(b"\n", 0, offset) + 1, offset - text.rfind(b"\n", 0, offset)
    near = text[offset : offset + 20].decode(errors="ignore")
    return MalformedError(f"not valid JSON: {found[1]} at {quote(near)}", f"line {line}, column {column}")


def _invalid(error: str, text: bytes, struct: Any) -> InputError:
    found = re.fullmatch(r"(.*?)(?: - at `\$\.?([\w.\[\]]*)`)?", error, re.DOTALL)
    assert found is not None
    message, place = found[1], found[2] or ""
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", message, re.DOTALL):
        fault = unknown_field(unknown[1], place, _fields_at(struct, place))
        message, place = fault.message, fault.place or ""
    elif missing := re.fullmatch(r"Object missing required field `(\w+)`", message):
        message, place = "is required", f"{place}.{missing[1]}".lstrip(".")
    elif wrong := re.fullmatch(r"Expected `(\w+)[^`]*`, got `(\w+)`", message):
        message = f"must be {_TYPE_NAMES[wrong[1]]}, not {_TYPE_NAMES.get(wrong[2], wrong[2])}"
        message = message if place else f"the JSON {message}"
    elif "out of range" in message:
        message, place = "must be a finite number", _name_setting(text, place)
    return InputError(message + _owner(text, place), place or None)


def _name_setting(text: bytes, place: str) -> str:
    """Within a plain object, msgspec's path has `[...]` for the key."""
    if "[...]" not in place:
        return place
    parent = place.partition("[")[0]
    setting = re.search(rb'"%b"\s*:.*?"(\w+)"\s*:\s*-?[\d.]+[eE]\+?\d{3}' % parent.encode(), text, re.DOTALL)
    return f"{parent}.{setting[1].decode()}" if setting else parent


def _fields_at(struct: Any, place: str) -> tuple[str, ...]:
    for name in re.findall(r"(\w+)\[", place):
        struct = struct.children[name]
    return tuple(struct.__struct_encode_fields__)


def _owner(text: bytes, place: str) -> str:
    """Names the node or UE that the place is in, if the document is sound enough to tell."""
    found = re.match(r"(nodes|ues)\[(\d+)\]", place)
    if not found:
        return ""
    try:
        rows = msgspec.json.decode(text, type=dict[str, msgspec.Raw])[found[1]]
        row = msgspec.json.decode(rows, type=list[msgspec.Raw])[int(found[2])]
        owner = msgspec.json.decode(msgspec.json.decode(row, type=dict[str, msgspec.Raw])["id"], type=str)
    except (msgspec.DecodeError, LookupError, RecursionError):
        return ""
    return f" ({'UE' if found[1] == 'ues' else 'node'} {quote(owner)})"
