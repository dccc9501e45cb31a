"""Hands each file to its reader, and combines what they report."""

from functools import partial

from asra.errors import InputError, MalformedError, UnsupportedFormatError
from asra.ingest.archives import Member
from asra.ingest.combine import combine
from asra.ingest.decoding import to_utf8
from asra.ingest.files import errors_in
from asra.ingest.formats import Format, recognise
from asra.ingest.intake import Intake, examples
from asra.ingest.json_text import parse_snapshot

# MRO
from asra.ingest.reports import Reports
from asra.ingest.snapshots import snapshot_reports
from asra.ingest.tables.delimited import read_delimited
from asra.ingest.tables.layout import UnknownTableError
from asra.ingest.tables.parquet import read_parquet
from asra.ingest.tables.reader import GridLoader, read_node_table, read_table
from asra.ingest.tables.workbook import read_workbook
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot import SnapshotTables


_NOT_SETTINGS = {"measured_at", "warnings"}


class Collector:
    def __init__(self, intake: Intake, *, is_alone: bool) -> None:
        self._intake, self._is_alone = intake, is_alone
        self._parts: list[Reports] = []
        self._headers: list[SnapshotHeader] = []
        self._skipped: dict[str, InputError] = {}
        self._has_table = False

    def add(self, member: Member, *, is_node_table: bool = False) -> None:
        try:
            with errors_in(member.name):
                self._read(member, is_node_table)
        except (UnsupportedFormatError, UnknownTableError) as error:
            # An archive often holds a note or a checksum beside the measurements.
            if not member.is_one_of_many:
                raise
            self._skipped[member.name] = error

    def snapshot(self, name: str) -> SnapshotTables:
        """`name` stands for all the files in a message."""
        intake = self._intake
        reports = Reports.joined(self._parts)
        # FINISH
        intake.refuse_unmet_options()
        if reports.ues.is_empty():
            raise next(iter(self._skipped.values()), MalformedError("holds no measurements", name or None))
        if not self._has_table:
            intake.options.refuse_table_options()
        for error in list(self._skipped.values())[:1]:
            message = f"Files in archives were skipped: {examples(self._skipped)}. {error}"
            intake.warn("files_skipped", message[:2000], len(self._skipped))
        snapshot = combine(reports, intake)
        for header in self._headers:
            snapshot = snapshot.with_settings(header.model_dump(exclude_unset=True, exclude=_NOT_SETTINGS))
            for warning in header.warnings:
                intake.warn(warning.code, warning.message, warning.count)
        return snapshot.with_warnings(intake.all_warnings())

    def _read(self, member: Member, is_node_table: bool) -> None:
        name, intake = member.name, self._intake
        match recognise(member):
            case Format.SNAPSHOT:
                snapshot = parse_snapshot(to_utf8(member.read(), intake), intake.limits)
                intake.count_readings(len(snapshot.measurements))
                self._headers.append(snapshot.header)
                self._parts.append(snapshot_reports(name, snapshot))
            # CASES
            case Format.WORKBOOK:
                self._add_table(partial(read_workbook, name, member.read(), intake=intake), is_node_table)
            case Format.PARQUET:
                self._add_table(
                    lambda score, _: read_parquet(name, member.read(), score is not None, intake),
                    is_node_table,
                )
            case Format.TEXT:
                text = to_utf8(member.read(), intake)
                self._add_table(lambda score, _: read_delimited(name, text, score, intake), is_node_table)

    def _add_table(self, load: GridLoader, is_node_table: bool) -> None:
        self._has_table = True
        if is_node_table:
            self._parts.append(read_node_table(load, self._intake))
        else:
            self._parts.append(read_table(load, self._intake, is_alone=self._is_alone))
