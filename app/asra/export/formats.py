"""The exports for the execution module, by name."""

from dataclasses import dataclass
from functools import partial

from asra.errors import InputError
from asra.export.a1 import a1_document, a1_policy, shared_a1_ids
from asra.export.commands import hostapd_command, shell_script, ubus_command
from asra.export.moves import Skipped, express
from asra.export.table import csv_table
from asra.planning import SchemeTables
from asra.schema.exports import MAX_DISASSOCIATE_AFTER, ExportFormat
from asra.snapshot import SnapshotTables

__all__ = ["Export", "ExportFormat", "export_scheme"]


@dataclass(frozen=True)
class Export:
    """A file, and the moves that it lists as left out."""

    content: bytes
    media_type: str
    suffix: str
    skipped: list[Skipped]


def export_scheme(
    snapshot: SnapshotTables, scheme: SchemeTables, format: ExportFormat, *, disassociate_after: int = 0
) -> Export:
    """`disassociate_after` beacon intervals, a station that has not moved is disconnected. 0 only asks."""
    if not 0 <= disassociate_after <= MAX_DISASSOCIATE_AFTER:
        raise InputError(f"must be from 0 to {MAX_DISASSOCIATE_AFTER} beacon intervals", "disassociate_after")
    if disassociate_after and format not in ("hostapd", "ubus"):
        raise InputError("applies only to the hostapd and ubus formats", "disassociate_after")
    if format == "csv":
        return Export(csv_table(snapshot, scheme).encode(), "text/csv; charset=utf-8", ".csv", [])
    if format == "a1":
        policies = express(snapshot, scheme, partial(a1_policy, shared_ids=shared_a1_ids(snapshot)))
        return Export(a1_document(policies).encode(), "application/json", ".json", policies.skipped)
    command = hostapd_command if format == "hostapd" else ubus_command
    commands = express(snapshot, scheme, partial(command, disassociate_after=disassociate_after))
    return Export(shell_script(commands).encode(), "text/plain; charset=utf-8", ".sh", commands.skipped)
