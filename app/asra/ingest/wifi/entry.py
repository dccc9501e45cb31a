"""An object of a JSON dump, read with its types checked."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from asra.errors import InputError, UnsupportedFormatError
from asra.ingest.intake import quote
from asra.schema.base import MAC_PATTERN

_MAC = re.compile(MAC_PATTERN)
_SURROGATE = re.compile("[\ud800-\udfff]")
_DIGITS = re.compile(r"-?[0-9]{1,18}")
_NO_MACS = ("00:00:00:00:00:00", "ff:ff:ff:ff:ff:ff")
_LARGEST = 2**63
_LOWEST_DBM = -127


def is_mac(text: str) -> bool:
    return _MAC.fullmatch(text) is not None


class Entry(NamedTuple):
    parent: str
    key: str
    fields: dict[str, Any]

    @property
    def place(self) -> str:
        return f"{self.parent}/{self.key[:64]}".lstrip("/")

    def children(self, *, only: bool = False) -> Iterator["Entry"]:
        """The objects in this one. With `only`, it may hold nothing else."""
        place = self.place
        for key, value in self.fields.items():
            if isinstance(value, dict):
                yield Entry(place, key if key.isascii() else _valid(key), value)
            elif only:
                raise self.unknown(key)

    def child(self, name: str) -> "Entry":
        """An object that may be absent."""
        value = self.fields.get(name)
        if not isinstance(value, dict | None):
            raise self.wrong(name, "an object")
        return Entry(self.place, name, value or {})

    def items(self, name: str) -> list["Entry"]:
        """The objects of a list that may be absent."""
        values = self.fields.get(name) or []
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.wrong(name, "a list of objects")
        return [Entry(self.place, f"{name}[{position}]", value) for position, value in enumerate(values)]

    def unknown(self, key: str) -> UnsupportedFormatError:
        return UnsupportedFormatError(f"{quote(key)} does not belong in this dump", self.place or None)

    def wrong(self, name: str, expected: str) -> InputError:
        place = f"{self.place}/{name}".lstrip("/")
        return InputError(f"must be {expected}, not {quote(self.fields.get(name))}", place)

    def whole(self, name: str) -> int | None:
        """Some dumps put their numbers in quotes."""
        value = self.fields.get(name)
        if value is None or (type(value) is int and -_LARGEST < value < _LARGEST):
            return value
        if type(value) is str and _DIGITS.fullmatch(value):
            return int(value)
        if type(value) not in (int, float) or not abs(value) < _LARGEST or value % 1:
            raise self.wrong(name, "a whole number")
        return int(value)

    def dbm(self, name: str) -> int | None:
        """None for 0, 255 and −128, which stand for no signal. Old ubus prints a minus as 2³² less."""
        value = self.whole(name)
        if value is not None and 2**32 + _LOWEST_DBM <= value < 2**32:
            return value - 2**32
        return value if value is not None and _LOWEST_DBM <= value < 0 else None

    def signal(self) -> int | None:
        """As `dbm`, but 0 stays: the planner knows that mark, and tells of it."""
        value = self.fields.get("signal")
        return value if type(value) is int and _LOWEST_DBM <= value <= 0 else self.dbm("signal")

    def numbers(self, name: str) -> list[int]:
        values = self.fields.get(name) or []
        if not isinstance(values, list) or not all(type(value) is int for value in values):
            raise self.wrong(name, "a list of whole numbers")
        return values

    def flag(self, name: str) -> bool | None:
        value = self.fields.get(name)
        if value not in (None, True, False):
            raise self.wrong(name, "true or false")
        return None if value is None else bool(value)

    def text(self, name: str) -> str | None:
        value = self.fields.get(name)
        if not isinstance(value, str | None):
            raise self.wrong(name, "a text")
        return _valid(value) if value else None

    def mac(self, name: str) -> str | None:
        """In lower case, with colons. None if it is absent, or all zeros or ones."""
        value = self.text(name)
        if value and not is_mac(value):
            raise self.wrong(name, "a MAC address")
        value = value and value.lower().replace("-", ":")
        return None if value in _NO_MACS else value


def _valid(text: str) -> str:
    return _SURROGATE.sub("\ufffd", text)
