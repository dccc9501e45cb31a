"""Between JSON objects and columns, by way of msgspec structs made from the contract's models.

A struct costs a tenth of a pydantic model to make, and lives only until its columns are taken.
"""

from collections.abc import Mapping
from functools import cache
from operator import attrgetter
from types import GenericAlias
from typing import Any

import numpy as np
from msgspec import UNSET, defstruct, to_builtins
from pydantic import BaseModel

from asra.snapshot.fields import field_specs
from asra.snapshot.table import Column

_TYPES: dict[str, Any] = {
    "number": float,
    "integer": float,
    "boolean": bool,
    "string": str,
    "array": list[str],
}


def row_struct(model: type[BaseModel], **children: Any) -> Any:
    """A struct that checks the types of the model's fields. `children` are the structs of its lists."""
    fields: list[Any] = [
        (name, _TYPES[spec.type]) if spec.required else (name, _TYPES[spec.type] | None, UNSET)
        for name, spec in field_specs(model).items()
        if name not in children
    ]
    for name, child in children.items():
        rows: Any = GenericAlias(list, child)
        fields.append((name, rows | None if name in field_specs(model) else rows, UNSET))
    return _strict_struct(model, fields, children)


def document_struct(header: type[BaseModel], **children: Any) -> Any:
    """A struct of lists of rows. The header's fields are left to its model to check."""
    fields: list[Any] = [(name, Any, UNSET) for name in header.model_fields]
    fields += [(name, GenericAlias(list, child)) for name, child in children.items()]
    return _strict_struct(header, fields, children)


def _strict_struct(model: type[BaseModel], fields: list[Any], children: dict[str, Any]) -> Any:
    namespace = {"children": children}
    return defstruct(
        model.__name__, fields, kw_only=True, forbid_unknown_fields=True, gc=False, namespace=namespace
    )


def header_fields(header: type[BaseModel], document: Any) -> dict[str, Any]:
    return {name: value for name in header.model_fields if (value := getattr(document, name)) is not UNSET}


def to_columns(model: type[BaseModel], rows: list[Any]) -> dict[str, Column]:
    """A column for each field that is required or that some row gives."""
    columns: dict[str, Column] = {}
    for name, spec in field_specs(model).items():
        values = list(map(attrgetter(name), rows))
        absent = 0 if spec.required else values.count(UNSET)
        if spec.required or absent < len(values):
            if absent:
                values = [None if value is UNSET else value for value in values]
            if spec.holds_objects:
                values = to_builtins(values)
            columns[name] = np.array(values, np.float64) if spec.is_numeric else values
    return columns


def to_rows(columns: Mapping[str, list[Any]], *, keep_nulls: bool) -> list[Any]:
    """Structs that encode as JSON objects with these fields."""
    return list(map(_loose_struct(tuple(columns), keep_nulls), *columns.values()))


@cache
def _loose_struct(names: tuple[str, ...], keep_nulls: bool) -> Any:
    return defstruct("Row", [(name, Any, None) for name in names], omit_defaults=not keep_nulls, gc=False)
