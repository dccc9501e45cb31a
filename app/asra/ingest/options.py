"""How to read the files: the table options of the command line, and the `options` field of an upload."""

import json
from datetime import datetime
from typing import Any, Literal
from zoneinfo import ZoneInfo

from pydantic import Field, ValidationInfo, field_validator

from asra.errors import InputError, MalformedError
from asra.schema.base import Kind, Model, Time
from asra.schema.settings import Policy, Radio, SolverSettings
from asra.schema.snapshot import NetworkName
from asra.snapshot.validation import validate

_SETTINGS = {"network", "measured_at", "radio", "policy", "solver"}
_TABLE_OPTIONS = ("node_columns", "column", "no_header", "missing", "sheet", "nodes_sheet")


class IngestOptions(Model):
    """How to read measurement files, and settings that take the place of a snapshot's own."""

    kind: Kind | None = None
    """The kind of nodes that no node table lists."""
    node_columns: str | None = None
    """For a matrix: a glob that matches the headers of the nodes' columns of dBm."""
    column: dict[str, str] = Field(default={})
    """Where fields are, as `{"node": "Cell,N1"}`, `{"node": ["Cell", "N1"]}` or `["node=Cell,N1"]`."""
    no_header: bool = False
    """The first row is data; columns are named 1, 2 and so on."""
    missing: list[str] = Field(default=[])
    """Values that mean "not heard"."""
    sheet: str | None = None
    """The sheet of a workbook that has the measurements."""
    nodes_sheet: str | None = None
    """The sheet of a workbook that has the node table."""
    encoding: str | None = None
    """Of text that is not Unicode, such as `cp1251`."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where the numbers do not show it."""
    date_order: Literal["dmy", "mdy"] | None = None
    """How to read 02/03/2026."""
    timezone: str | None = None
    """Of times that have no zone, such as `Europe/Madrid`. By default UTC."""

    network: NetworkName | None = None
    measured_at: Time | None = None
    """By default the time of the newest report. It also picks the moment of MRO files and logs."""
    radio: Radio = Radio()
    policy: Policy = Policy()
    solver: SolverSettings = SolverSettings()

    def settings(self) -> dict[str, Any]:
        """The snapshot settings that were given, without the defaults of those that were not."""
        given = self.model_dump(include=_SETTINGS, exclude_unset=True)
        return {name: value for name, value in given.items() if value is not None}

    def refuse_table_options(self) -> None:
        """For input with no table in it, where these would be ignored."""
        for name in _TABLE_OPTIONS:
            if getattr(self, name):
                raise InputError("is only for tables, and no file is one", "--" + name.replace("_", "-"))

    @field_validator("column", mode="before")
    @classmethod
    def _headers_by_field(cls, value: object) -> object:
        if isinstance(value, dict):
            return {field: ",".join(map(str, _as_list(headers))) for field, headers in value.items()}
        mapping: dict[str, str] = {}
        for entry in _as_list(value):
            field, equals, headers = str(entry).partition("=")
            if not equals:
                raise ValueError(f"{entry!r} is not FIELD=HEADER")
            if field.strip() in mapping:
                raise ValueError(f"{field!r} is given twice; list its headers as {field}=A,B")
            mapping[field.strip()] = headers
        return mapping

    @field_validator("missing", mode="before")
    @classmethod
    def _as_texts(cls, value: object) -> list[object]:
        return [str(each) if isinstance(each, int | float) else each for each in _as_list(value)]

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            b"text".decode(name or "utf-8", "replace")
        except (LookupError, ValueError):
            raise ValueError("must be an encoding such as cp1252 or gbk") from None
        return name

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            return name if name is None else ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            raise ValueError("must be a time zone such as Europe/Madrid") from None

    @field_validator("measured_at")
    @classmethod
    def _in_the_given_zone(cls, time: datetime | None, info: ValidationInfo) -> datetime | None:
        zone = info.data.get("timezone")
        return time.replace(tzinfo=ZoneInfo(zone)) if time and zone and time.tzinfo is None else time


def parse_options(given: str | bytes | dict[str, Any]) -> IngestOptions:
    """Check options, given as JSON text or by name."""
    try:
        values = given if isinstance(given, dict) else json.loads(given.strip() or "{}")
    except (ValueError, RecursionError) as error:
        raise MalformedError(f"is not JSON: {error}", "options") from None
    if not isinstance(values, dict):
        raise InputError("must be a JSON object", "options")
    try:
        return validate(IngestOptions, {name.replace("-", "_"): each for name, each in values.items()})
    except InputError as error:
        raise InputError(error.message, ".".join(filter(None, ("options", error.place)))) from None


def _as_list(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]
