"""Which columns hold which fields, from the headers and the options."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from fnmatch import fnmatchcase
from functools import cached_property

from asra.errors import InputError
from asra.ingest.intake import Intake, examples, quote
from asra.ingest.tables.headers import HELPER_KEYS, NODE_TABLE_KEYS, READING_TABLE_KEYS, header_key

Source = tuple[int, ...]
"""The columns that make one value: several for `A+B`, none for a gap in a list."""
NODE_TABLE_PREFIX = "nodes."
_SHOWN_HEADERS = 20
_NUMBER = re.compile(r"[-−+]?[\d.,]+")


class UnknownTableError(InputError):
    """The headers are not those of the table that was expected."""


@dataclass
class Layout:
    sources: dict[str, list[Source]] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)
    """The fields that the options placed, rather than their own names."""
    node_columns: list[int] = field(default_factory=list)
    helpers: dict[str, int] = field(default_factory=dict)
    used_helpers: set[int] = field(default_factory=set)

    def used_columns(self) -> set[int]:
        placed = (column for sources in self.sources.values() for source in sources for column in source)
        return {*placed, *self.node_columns, *self.used_helpers}


@dataclass(frozen=True)
class Vocabulary:
    """The headers to look for in one kind of table."""

    keys: Mapping[str, tuple[str, ...]]
    chosen: Mapping[str, str]
    node_glob: str | None = None
    option_prefix: str = ""

    @classmethod
    def of_readings(cls, intake: Intake) -> "Vocabulary":
        chosen = {name: each for name, each in intake.options.column.items() if not _is_for_nodes(name)}
        return cls(READING_TABLE_KEYS, _by_field(chosen, READING_TABLE_KEYS), intake.options.node_columns)

    @classmethod
    def of_nodes(cls, intake: Intake) -> "Vocabulary":
        given = intake.options.column.items()
        chosen = {name.removeprefix(NODE_TABLE_PREFIX): each for name, each in given if _is_for_nodes(name)}
        return cls(NODE_TABLE_KEYS, _by_field(chosen, NODE_TABLE_KEYS), option_prefix=NODE_TABLE_PREFIX)

    def score(self, row: Sequence[str]) -> float:
        """How much this row looks like the header. Numbers count little: `*` matches data too."""
        matches = [cell for cell in row if self._matches_glob(cell)]
        named = len(self._known_keys & {header_key(cell) for cell in row if not _NUMBER.fullmatch(cell)})
        return 2 * named + sum(0.001 if _NUMBER.fullmatch(cell.strip()) else 1 for cell in matches)

    def lay_out(self, headers: Sequence[str], intake: Intake) -> Layout:
        """Options that name columns which this table lacks are left for the other tables."""
        layout = Layout()
        keys = [header_key(header) for header in headers]
        for name, wanted in self.chosen.items():
            option = f"--column {self.option_prefix}{name}"
            try:
                layout.sources[name] = _find_sources(wanted, headers, keys)
                layout.chosen.add(name)
                intake.unmet_options[option] = None
            except UnknownTableError as error:
                intake.unmet_options.setdefault(option, InputError(error.message, option))
        used = layout.used_columns()
        for name, names in self.keys.items():
            free = (key for key in names if key in keys and keys.index(key) not in used)
            if name not in layout.sources and (key := next(free, None)):
                source: Source = (_only_column(key, headers, keys),)
                if key == "time" and "date" in keys:
                    source = (keys.index("date"), *source)
                layout.sources[name] = [source]
                used.update(source)
        layout.sources = {name: sources for name, sources in layout.sources.items() if any(sources)}
        for name, names in HELPER_KEYS.items():
            for key in (key for key in names if key in keys and keys.index(key) not in used):
                layout.helpers.setdefault(name, keys.index(key))
        if self.node_glob is not None:
            self._find_node_columns(layout, headers, intake)
        return layout

    def _find_node_columns(self, layout: Layout, headers: Sequence[str], intake: Intake) -> None:
        used = layout.used_columns()
        matches = (column for column, header in enumerate(headers) if self._matches_glob(header))
        layout.node_columns = [column for column in matches if column not in used]
        if layout.node_columns:
            intake.unmet_options["--node-columns"] = None
        else:
            message = f"{quote(self.node_glob)} matches none of {show_headers(headers)}"
            intake.unmet_options.setdefault("--node-columns", InputError(message, "--node-columns"))

    def _matches_glob(self, cell: str) -> bool:
        if self.node_glob is None or not cell.strip():
            return False
        return fnmatchcase(cell.strip().casefold(), self.node_glob.casefold())

    @cached_property
    def _known_keys(self) -> set[str]:
        chosen = (part for wanted in self.chosen.values() for part in (wanted, *re.split("[,+]", wanted)))
        return {*(key for keys in self.keys.values() for key in keys), *map(header_key, chosen)} - {""}


def show_headers(headers: Sequence[str]) -> str:
    return f"the headers {examples(filter(None, headers), _SHOWN_HEADERS)}"


def _is_for_nodes(name: str) -> bool:
    return name.startswith(NODE_TABLE_PREFIX)


def _by_field(chosen: Mapping[str, str], fields: Mapping[str, object]) -> dict[str, str]:
    for name in chosen:
        if name.lower() not in fields:
            near = get_close_matches(name.lower(), fields, cutoff=0.5) or fields
            raise InputError(f"{quote(name)} is not a field; try {', '.join(near)}", "--column")
    return {name.lower(): wanted for name, wanted in chosen.items()}


def _find_sources(wanted: str, headers: Sequence[str], keys: Sequence[str]) -> list[Source]:
    def split(text: str, mark: str) -> list[str]:
        """A header may itself hold the mark."""
        is_whole = text.strip().casefold() in (header.casefold() for header in headers)
        return [text.strip()] if is_whole else [part.strip() for part in text.split(mark)]

    def position(header: str) -> int:
        if headers.count(header) == 1:
            return headers.index(header)
        if header_key(header) not in keys:
            if header.isdecimal() and len(header) < 7 and 0 < int(header) <= len(headers):
                return int(header) - 1
            raise UnknownTableError(f"there is no column {quote(header)} among {show_headers(headers)}")
        return _only_column(header_key(header), headers, keys)

    return [tuple(map(position, filter(None, split(entry, "+")))) for entry in split(wanted, ",")]


def _only_column(key: str, headers: Sequence[str], keys: Sequence[str]) -> int:
    columns = [column for column, each in enumerate(keys) if each == key]
    if len(columns) > 1:
        which = f"columns {columns[0] + 1} and {columns[1] + 1}"
        advice = f"pick by number, as in --column FIELD={columns[0] + 1}"
        raise InputError(f"{which} are both called {quote(headers[columns[0]])}; {advice}")
    return columns[0]
