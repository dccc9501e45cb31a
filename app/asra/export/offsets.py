"""Proposed offsets as a file, by the name of its format."""

import csv
import io
from dataclasses import dataclass

from asra.errors import InputError
from asra.export.provmns import provmns_patches
from asra.export.table import inert
from asra.schema.offsets import OffsetFormat, OffsetPlan
from asra.schema.provmns import PatchOptions, SkippedChange

_COLUMNS = ("from", "to", "offset_db", "present_db", "reason", "dn")


@dataclass(frozen=True)
class OffsetExport:
    """A file, and the changes that it lists as left out."""

    content: bytes
    media_type: str
    suffix: str
    skipped: list[SkippedChange]


def require_suitable(format: OffsetFormat, options: PatchOptions) -> None:
    if format != "provmns" and (given := options.model_dump(exclude_defaults=True)):
        raise InputError("applies only to the provmns format", next(iter(given)))


def export_offsets(plan: OffsetPlan, format: OffsetFormat, options: PatchOptions) -> OffsetExport:
    require_suitable(format, options)
    if format == "csv":
        return OffsetExport(_csv_changes(plan).encode(), "text/csv; charset=utf-8", ".csv", [])
    if format == "json":
        return OffsetExport(plan.model_dump_json().encode() + b"\n", "application/json", ".json", [])
    patches = provmns_patches(plan, options)
    content = patches.model_dump_json(indent=1).encode() + b"\n"
    return OffsetExport(content, "application/json", ".json", patches.skipped)


def _csv_changes(plan: OffsetPlan) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    writer.writerows(
        [inert(row[column]) for column in _COLUMNS] for row in (each.model_dump() for each in plan.changes)
    )
    return text.getvalue()
