"""A scheme held as columns, and its JSON."""

from dataclasses import dataclass

import msgspec
from pydantic import BaseModel

from asra.errors import InputError
from asra.schema.scheme import Assignment, Handover, NodeLoad, SchemeHeader, Unserved
from asra.snapshot import Table
from asra.snapshot.json_rows import document_struct, header_fields, row_struct, to_columns, to_rows
from asra.snapshot.json_text import as_utf8, decode
from asra.snapshot.ranges import RowError, check_ranges
from asra.snapshot.validation import validate

TABLE_MODELS: dict[str, type[BaseModel]] = {
    "assignments": Assignment,
    "unserved": Unserved,
    "handovers": Handover,
    "nodes": NodeLoad,
}
_DOCUMENT = document_struct(SchemeHeader, **{name: row_struct(model) for name, model in TABLE_MODELS.items()})


@dataclass(frozen=True, eq=False)
class SchemeTables:
    """What `schema.Scheme` holds, without an object for each row."""

    header: SchemeHeader
    assignments: Table
    unserved: Table
    handovers: Table
    nodes: Table


def write_scheme(scheme: SchemeTables) -> bytes:
    document = scheme.header.model_dump(mode="json")
    for name in TABLE_MODELS:
        table: Table = getattr(scheme, name)
        document[name] = to_rows({field: table.values(field) for field in table.specs}, keep_nulls=True)
    return msgspec.json.encode(document)


def read_scheme(body: bytes) -> SchemeTables:
    """Checks the form of the scheme. Whether it is right is for `verify` to say."""
    document = decode(as_utf8(body), _DOCUMENT)
    tables = {}
    for name, model in TABLE_MODELS.items():
        rows = getattr(document, name)
        tables[name] = Table(model, len(rows), to_columns(model, rows))
        try:
            check_ranges(tables[name])
        except RowError as fault:
            raise InputError(fault.message, f"{name}[{fault.row}].{fault.field}") from None
    return SchemeTables(validate(SchemeHeader, header_fields(SchemeHeader, document)), **tables)
