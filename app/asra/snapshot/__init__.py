"""A snapshot as checked columns, and its JSON."""

from asra.snapshot.build import build_snapshot
from asra.snapshot.json_io import read_snapshot, write_snapshot
from asra.snapshot.table import Table
from asra.snapshot.tables import SnapshotTables

__all__ = ["SnapshotTables", "Table", "build_snapshot", "read_snapshot", "write_snapshot"]
