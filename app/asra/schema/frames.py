"""A list of models as a polars data frame."""

from collections.abc import Sequence
from typing import get_args

import polars as pl
from pydantic import BaseModel


def to_frame(model: type[BaseModel], rows: Sequence[BaseModel]) -> pl.DataFrame:
    """Columns have the JSON's names, and their types also when there is no row."""
    columns = []
    for name, field in model.model_fields.items():
        choices = get_args(field.annotation) or (field.annotation,)
        dtype = pl.Float64 if float in choices else pl.Int64 if int in choices else pl.String
        columns.append(pl.Series(field.alias or name, [getattr(row, name) for row in rows], dtype))
    return pl.DataFrame(columns)
