"""A snapshot from and to the JSON of the contract."""

from itertools import chain, pairwise
from typing import Any

import msgspec
import numpy as np

from asra.schema.snapshot import Measurement, Neighbour, Node, SnapshotHeader, Ue
from asra.snapshot.build import build_snapshot
from asra.snapshot.json_rows import document_struct, header_fields, row_struct, to_columns, to_rows
from asra.snapshot.json_text import as_utf8, decode
from asra.snapshot.limits import MAX_NODES, MAX_UES, check_size
from asra.snapshot.table import Table, pick
from asra.snapshot.tables import SnapshotTables
from asra.snapshot.validation import validate

_DOCUMENT = document_struct(
    SnapshotHeader,
    nodes=row_struct(Node, neighbours=row_struct(Neighbour)),
    ues=row_struct(Ue, measurements=row_struct(Measurement)),
)


def read_snapshot(body: bytes) -> SnapshotTables:
    """Raises an InputError that names the first fault."""
    text = as_utf8(body)
    _refuse_oversize(text)
    document = decode(text, _DOCUMENT)
    header = validate(SnapshotHeader, header_fields(SnapshotHeader, document))
    heard = [ue.measurements or () for ue in document.ues]
    measurements = to_columns(Measurement, list(chain.from_iterable(heard)))
    measurements["ue"] = np.repeat(np.arange(len(heard)), np.fromiter(map(len, heard), np.intp, len(heard)))
    return build_snapshot(
        to_columns(Node, document.nodes), to_columns(Ue, document.ues), measurements, header
    )


def write_snapshot(snapshot: SnapshotTables) -> bytes:
    """Only what was given is written, so reading it back gives the same snapshot."""
    heard = {"node": pick(snapshot.node_ids, snapshot.measurement_node), **_values(snapshot.measurements)}
    measurements = to_rows(heard, keep_nulls=False)
    starts = np.searchsorted(snapshot.measurement_ue, np.arange(len(snapshot.ues) + 1)).tolist()
    ues: dict[str, list[Any]] = {
        **_values(snapshot.ues),
        "measurements": [measurements[start:end] for start, end in pairwise(starts)],
    }
    return msgspec.json.encode(
        {
            **snapshot.header.model_dump(mode="json", exclude_defaults=True),
            "nodes": to_rows(_values(snapshot.nodes), keep_nulls=False),
            "ues": to_rows(ues, keep_nulls=False),
        }
    )


def _values(table: Table) -> dict[str, list[Any]]:
    return {field: table.values(field) for field in table.specs if table.has(field)}


def _refuse_oversize(text: bytes) -> None:
    """Counts keys, so that a snapshot far past the limits is refused before it takes memory."""
    if len(text) > MAX_UES * len(b'{"id":"1"},'):
        check_size(ues=text.count(b'"id"') - MAX_NODES, measurements=text.count(b"{") - MAX_UES - MAX_NODES)
