"""The parts of the OpenAPI description that FastAPI cannot infer, since bodies are parsed in children."""

from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from asra.schema import Outcome, ProblemDetails, Scheme, Snapshot
from asra.schema.offsets import OffsetPlan, OffsetRequest
from asra.schema.provmns import ProvMnsPatches
from asra.schema.snapshot import Measurement, Node, Ue
from asra.snapshot.fields import field_specs

_REFERENCE = "#/components/schemas/{model}"
_FILES = {"type": "array", "items": {"type": "string", "format": "binary"}}
_TEXT = {"schema": {"type": "string"}}
_EXAMPLE = {
    "network": "campus",
    "nodes": [{"id": "bs-1", "kind": "bs"}, {"id": "ap-1", "kind": "ap"}],
    "ues": [
        {
            "id": "ue-1",
            "serving": "bs-1",
            "measurements": [{"node": "bs-1", "rsrp_dbm": -118}, {"node": "ap-1", "rssi_dbm": -61}],
        }
    ],
}


def _reference(model: str) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(model=model)}


def _body(content: dict[str, Any]) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": content}}


_FORM = {
    "type": "object",
    "required": ["measurements"],
    "additionalProperties": False,
    "properties": {
        "measurements": {**_FILES, "description": "Tables, MRO XML, Wi-Fi dumps or JSON; gzip and zip too."},
        "nodes": {**_FILES, "description": "Tables of node fields."},
        "neighbours": {
            **_FILES,
            "description": "Scans, each named after its AP, or tables of who hears whom.",
        },
        "options": {"type": "string", "description": "JSON: table options, `network`, `policy` and so on."},
    },
}
_A1_EXPORT = {"title": "A1Export", "type": "object", "required": ["policies", "skipped"]}

SNAPSHOT_BODY = _body(
    {
        "application/json": {"schema": _reference("Snapshot"), "example": _EXAMPLE},
        "multipart/form-data": {"schema": _FORM},
    }
)
OUTCOMES_BODY = _body({"application/json": {"schema": {"type": "array", "items": _reference("Outcome")}}})
SCHEME_ANSWER: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The scheme, or its export.",
        "content": {
            "application/json": {"schema": {"anyOf": [_reference("Scheme"), _A1_EXPORT]}},
            "text/csv": _TEXT,
            "text/plain": _TEXT,
        },
    }
}
_OFFSETS_FIELDS = {
    "measurements": {**_FILES, "description": "A sample in each file, oldest first; or MRO files."},
    "nodes": {**_FILES, "description": "Tables of node fields."},
    "relations": {"type": "string", "format": "binary", "description": "A table of the present relations."},
    "options": {"type": "string", "description": "JSON: table options, `network`, `radio` and so on."},
    "settings": {"type": "string", "description": "JSON: as `OffsetSettings`."},
}
OFFSETS_BODY = _body(
    {
        "application/json": {"schema": _reference("OffsetRequest")},
        "multipart/form-data": {"schema": {**_FORM, "properties": _OFFSETS_FIELDS}},
    }
)
OFFSETS_ANSWER: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The offsets, or their export.",
        "content": {
            "application/json": {
                "schema": {"anyOf": [_reference("OffsetPlan"), _reference("ProvMnsPatches")]}
            },
            "text/csv": _TEXT,
        },
    }
}


def describe(app: FastAPI, inferred: dict[str, Any]) -> dict[str, Any]:
    """Add our models and the API key to what FastAPI inferred."""
    models = (Snapshot, Outcome, Scheme, ProblemDetails, OffsetRequest, OffsetPlan, ProvMnsPatches)
    _, ours = models_json_schema([(model, "validation") for model in models], ref_template=_REFERENCE)
    components = inferred["components"]
    components["schemas"] |= ours["$defs"]
    _allow_nulls(components["schemas"])
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    if app.state.access.keys:
        for operation in (operation for path in inferred["paths"].values() for operation in path.values()):
            if "401" in operation["responses"]:
                operation["security"] = [{"key": []}]
    return inferred


def _allow_nulls(schemas: dict[str, Any]) -> None:
    """In a node, UE or measurement, the reader takes null for the default of any optional value."""
    for model in (Node, Ue, Measurement):
        fields = schemas[model.__name__]["properties"]
        for name, spec in field_specs(model).items():
            if not spec.required and "anyOf" not in fields[name]:
                fields[name]["type"] = [fields[name]["type"], "null"]
                if "enum" in fields[name]:
                    fields[name]["enum"].append(None)
