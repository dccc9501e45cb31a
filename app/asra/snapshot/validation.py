"""Validates a small object with its pydantic model, and words the first fault as an InputError."""

import json
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from asra.errors import InputError
from asra.schema.base import PATTERNS_IN_WORDS, TIME_IN_WORDS
from asra.snapshot.ranges import quote

M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], fields: Any) -> M:
    try:
        return model.model_validate(fields, strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
        *parents, last = fault["loc"] or ("",)
        place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in parents)
        if fault["type"] == "extra_forbidden":
            raise unknown_field(str(last), place.lstrip("."), _fields_at(model, parents)) from None
        place += f"[{last}]" if isinstance(last, int) else f".{last}"
        raise InputError(_describe(fault), place.lstrip(".") or None) from None


def unknown_field(name: str, parent: str, known: Iterable[str]) -> InputError:
    close = get_close_matches(name[:100].lower(), list(known), n=1)
    hint = f"; did you mean {close[0]}?" if close else ""
    place = f"{parent}.{name}" if name.isidentifier() and len(name) < 100 else parent
    return InputError(f"unknown field {quote(name)}{hint}", place.lstrip(".") or None)


def _fields_at(model: Any, path: Iterable[str | int]) -> Iterable[str]:
    for part in path:
        field = getattr(model, "model_fields", {}).get(part)
        model = field and field.annotation
    return list(getattr(model, "model_fields", ()))


def _describe(fault: Any) -> str:
    if fault["type"] == "missing":
        return "is required"
    if fault["type"] == "model_type":
        return "must be an object"
    if fault["type"] == "string_pattern_mismatch":
        message = f"must be {PATTERNS_IN_WORDS[fault['ctx']['pattern']]}"
    elif fault["type"] == "datetime_type":
        message = f"must be {TIME_IN_WORDS}"
    else:
        message = re.sub(r"^\w+ should", "must", fault["msg"].removeprefix("Value error, "))
    value = fault["input"]
    if isinstance(value, str):
        return f"{message}, not {quote(value)}"
    return f"{message}, not {json.dumps(value)}" if isinstance(value, int | float | None) else message
