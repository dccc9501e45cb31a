"""What each field of a model accepts, read from its JSON schema so that it is stated only once."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import BaseModel


@dataclass(frozen=True)
class FieldSpec:
    """One column. `rules` are its JSON schema keywords; for a list, those of an item."""

    name: str
    type: str
    required: bool
    default: Any
    rules: dict[str, Any]
    sentinel: int | None
    only_for: str | None

    @property
    def is_numeric(self) -> bool:
        """Whether the column is an array of floats, with NaN where the field is not given."""
        return self.type in ("number", "integer", "boolean")

    @property
    def holds_objects(self) -> bool:
        """Whether each cell is a list of dictionaries, as a node's `neighbours` is."""
        return "$ref" in self.rules

    @property
    def fill(self) -> float:
        return math.nan if self.default is None else float(self.default)


@cache
def field_specs(model: type[BaseModel]) -> dict[str, FieldSpec]:
    """The model's fields by their JSON names, without a UE's measurements, which are a table of their own."""
    schema = model.model_json_schema()
    specs = {}
    for name, field in schema["properties"].items():
        main, *others = field.get("anyOf", [field])
        rules = main.get("items", main)
        if name != "measurements":
            specs[name] = FieldSpec(
                name=name,
                type=main["type"],
                required=name in schema["required"],
                default=field.get("default"),
                rules=rules,
                sentinel=next((other["const"] for other in others if "const" in other), None),
                only_for=field.get("x-kind"),
            )
    return specs
