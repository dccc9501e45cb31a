"""The one way to make a SnapshotTables, so that every reader gets the same checks and the same errors."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from asra.errors import InputError
from asra.schema.snapshot import Measurement, Node, SnapshotHeader, Ue
from asra.snapshot.consistency import check_consistency, check_unique_ids, unknown_id
from asra.snapshot.fields import field_specs
from asra.snapshot.ids import MISSING, IdIndex
from asra.snapshot.limits import check_size
from asra.snapshot.ranges import RowError, check_ranges, quote, refuse
from asra.snapshot.table import Column, Table
from asra.snapshot.tables import SnapshotTables
from asra.snapshot.validation import unknown_field

Columns = Mapping[str, Column]
Locate = Callable[[str, int], str | None]
"""Given `nodes`, `ues` or `measurements` and a row of it: where that row came from, if known."""


def build_snapshot(
    nodes: Columns,
    ues: Columns,
    measurements: Columns,
    header: SnapshotHeader | None = None,
    locate: Locate | None = None,
) -> SnapshotTables:
    """Check the columns and tie them together, or raise an InputError for the first fault.

    The measurements' `ue` and `node` are each a list of ids or an array of row numbers.
    """
    check_size(nodes=len(nodes["id"]), ues=len(ues["id"]), measurements=len(measurements["ue"]))
    readings = {field: column for field, column in measurements.items() if field not in ("ue", "node")}
    node_table = _table(Node, "nodes", nodes, len(nodes["id"]))
    ue_table = _table(Ue, "ues", ues, len(ues["id"]))
    measurement_table = _table(Measurement, "measurements", readings, len(measurements["ue"]))
    try:
        snapshot = _link(header or SnapshotHeader(), node_table, ue_table, measurement_table, measurements)
        check_ranges(measurement_table)
        check_consistency(snapshot)
    except RowError as fault:
        raise _input_error(fault, nodes, ues, measurements, locate) from None
    return _in_ue_order(snapshot)


def _table(model: type[BaseModel], name: str, columns: Columns, length: int) -> Table:
    specs = field_specs(model)
    for field in columns:
        if field not in specs:
            raise unknown_field(field, name, specs)
    return Table(model, length, columns)


def _link(
    header: SnapshotHeader, nodes: Table, ues: Table, measurements: Table, ends: Columns
) -> SnapshotTables:
    if not nodes.has("kind"):
        refuse(nodes, ~nodes.given("kind"), "kind", "is required")
    for table in (nodes, ues):
        check_ranges(table)
        check_unique_ids(table)
    node_index = IdIndex(nodes.texts("id"))
    return SnapshotTables(
        header,
        nodes,
        ues,
        measurements,
        measurement_ue=_resolve(measurements, "ue", ends["ue"], IdIndex(ues.texts("id"))),
        measurement_node=_resolve(measurements, "node", ends["node"], node_index),
        serving=_resolve(ues, "serving", ues.texts("serving"), node_index),
        node_index=node_index,
    )


def _resolve(table: Table, field: str, references: Column, index: IdIndex) -> NDArray[np.int32]:
    if not isinstance(references, list):
        return references.astype(np.int32)
    rows = index.find_all(references)
    for row in np.flatnonzero(rows == MISSING).tolist():
        if references[row] is not None:
            noun = "UE" if field == "ue" else "node"
            raise RowError(table, row, field, unknown_id(noun, references[row], index))
        if field != "serving":
            raise RowError(table, row, field, "is required")
    return rows


def _in_ue_order(snapshot: SnapshotTables) -> SnapshotTables:
    ue = snapshot.measurement_ue
    if (ue[1:] >= ue[:-1]).all():
        return snapshot
    order = np.argsort(ue, kind="stable")
    return replace(
        snapshot,
        measurements=snapshot.measurements.take(order),
        measurement_ue=ue[order],
        measurement_node=snapshot.measurement_node[order],
    )


def _input_error(
    fault: RowError, nodes: Columns, ues: Columns, measurements: Columns, locate: Locate | None
) -> InputError:
    row = fault.row
    if fault.table.model is Node:
        name, path, owners = "nodes", f"nodes[{row}]", {"node": nodes["id"][row]}
    elif fault.table.model is Ue:
        name, path, owners = "ues", f"ues[{row}]", {"UE": ues["id"][row]}
    else:
        ue, node = measurements["ue"][row], measurements["node"][row]
        name, path = "measurements", f"measurements[{row}]"
        if isinstance(ue, np.integer):
            path = f"ues[{ue}].measurements[{np.count_nonzero(measurements['ue'][:row] == ue)}]"
            ue = ues["id"][ue]
        owners = {"UE": ue, "node": nodes["id"][node] if isinstance(node, np.integer) else node}
    named = [f"{noun} {quote(owner)}" for noun, owner in owners.items() if owner]
    named = [name for name in named if name not in fault.message]
    message = f"{fault.message} ({', '.join(named)})" if named else fault.message
    if locate is None:
        return InputError(message, f"{path}.{fault.field}" if fault.field else path)
    return InputError(message, ", ".join(filter(None, (locate(name, row), fault.field))) or None)
