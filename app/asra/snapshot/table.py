"""Many objects of one model, held as columns."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from asra.snapshot.fields import field_specs

Column = NDArray[Any] | list[Any]
"""Numbers and flags are NaN or None where not given; texts and lists are None."""


class Table:
    """Columns under the model's JSON field names. A field that no row gives takes no room."""

    def __init__(self, model: type[BaseModel], length: int, columns: Mapping[str, Column]) -> None:
        self.model = model
        self.specs = field_specs(model)
        self.columns: dict[str, Any] = {}
        self._length = length
        for name, column in columns.items():
            if len(column) != length:
                raise ValueError(f"column {name} has {len(column)} rows, not {length}")
            if self.specs[name].is_numeric:
                self.columns[name] = np.asarray(column, np.float64)
            else:
                self.columns[name] = column if isinstance(column, list) else column.tolist()

    def __len__(self) -> int:
        return self._length

    def has(self, field: str) -> bool:
        return self.specs[field].name in self.columns

    def given(self, field: str) -> NDArray[np.bool_]:
        """Which rows give the field."""
        if not self.has(field):
            return np.zeros(len(self), np.bool_)
        if self.specs[field].is_numeric:
            return np.asarray(~np.isnan(self.columns[field]))
        return np.array([value is not None for value in self.columns[field]], np.bool_)

    def numbers(self, field: str, default: float | NDArray[Any] | None = None) -> NDArray[np.float64]:
        """A new array. Rows without the field get `default`, else the model's default, else NaN."""
        fill = self.specs[field].fill if default is None else default
        if not self.has(field):
            return np.full(len(self), fill, np.float64)
        return np.where(np.isnan(self.columns[field]), fill, self.columns[field])

    def flags(self, field: str) -> NDArray[np.bool_]:
        return np.equal(self.numbers(field), 1)

    def texts(self, field: str) -> list[Any]:
        """Each row's text, or None. The list is the table's own: do not change it."""
        return self.columns[field] if self.has(field) else [None] * len(self)

    def lists(self, field: str) -> list[list[str] | None]:
        return self.texts(field)

    def values(self, field: str) -> list[Any]:
        """Each row's value as JSON has it, or None."""
        spec = self.specs[field]
        if not (spec.is_numeric and self.has(field)):
            return self.texts(field)
        column = self.columns[field]
        plain = {"number": float, "integer": int, "boolean": bool}[spec.type]
        if np.isnan(column).any():
            return [None if math.isnan(value) else plain(value) for value in column.tolist()]
        return list(column.astype(plain).tolist())

    def rows(self) -> list[dict[str, Any]]:
        """A dictionary for each row, with every field that any row gives."""
        columns = [self.values(field) for field in self.columns]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*columns, strict=True)]

    def take(self, rows: NDArray[np.integer]) -> "Table":
        columns = {
            name: pick(column, rows) if isinstance(column, list) else column[rows]
            for name, column in self.columns.items()
        }
        return Table(self.model, len(rows), columns)


def pick(values: list[Any], rows: NDArray[np.integer] | NDArray[np.bool_]) -> list[Any]:
    """The value at each of the positions `rows`, where False and True are 0 and 1."""
    return list(map(values.__getitem__, rows.tolist()))
