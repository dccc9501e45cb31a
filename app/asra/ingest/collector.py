"""Hands each file to its reader, and combines what they report."""

from dataclasses import replace
from typing import Any

from asra.errors import InputError, MalformedError, UnsupportedFormatError
from asra.ingest.archives import Member
from asra.ingest.combine import combine
from asra.ingest.decoding import to_utf8
from asra.ingest.files import errors_in
from asra.ingest.formats import Format, recognise
from asra.ingest.intake import Intake, examples
from asra.ingest.json_documents import parse_documents
from asra.ingest.json_text import is_faulty_snapshot, is_snapshot, parse_snapshot
from asra.ingest.mro.reader import MroReader
from asra.ingest.neighbours import NeighbourReader
from asra.ingest.reports import LISTED, Reports
from asra.ingest.snapshots import snapshot_reports
from asra.ingest.tables.layout import UnknownTableError
from asra.ingest.tables.loaders import table_loader
from asra.ingest.tables.reader import read_node_table, read_table
from asra.ingest.wifi.dumps import is_dump, read_dumps
from asra.ingest.wifi.hostapd import HostapdReader
from asra.ingest.wifi.hostapd_pairs import HostapdPairs
from asra.ingest.wifi.log_lines import is_hostapd_log
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot import SnapshotTables

_NOT_SETTINGS = {"measured_at", "warnings"}
_EMPTYING = ("not_associated", "mro_without_reports", "report_without_ue", "rows_not_lte")
"""Warnings that may tell why no UE is left."""


class Collector:
    def __init__(self, intake: Intake, *, is_alone: bool) -> None:
        self._intake, self._is_alone = intake, is_alone
        self._parts: list[Reports] = []
        self._mro, self._log, self._pairs = MroReader(intake), HostapdReader(intake), HostapdPairs(intake)
        self.neighbours = NeighbourReader(intake)
        self._headers: list[SnapshotHeader] = []
        self._skipped: dict[str, InputError] = {}
        self._has_table = False

    def add(self, member: Member, *, is_node_table: bool = False) -> None:
        try:
            with errors_in(member.name):
                file_format = recognise(member)
            self._read(member, file_format, is_node_table)
        except (UnsupportedFormatError, UnknownTableError) as error:
            # An archive often holds a note or a checksum beside the measurements.
            if not member.is_one_of_many:
                raise
            self._skipped[member.name] = error

    def snapshot(self, name: str) -> SnapshotTables:
        """`name` stands for all the files in a message."""
        others = self._others()
        reports = Reports.joined([others, self._mro.reports(others.nodes)])
        self._check(reports, name)
        return self._combined(reports, self._intake)

    def moments(self, name: str, most: int | None) -> list[SnapshotTables]:
        """A snapshot for each moment of the MRO files."""
        others = self._others()
        moments = [Reports.joined([others, each]) for each in self._mro.moments(others.nodes, most)] or [
            others
        ]
        self._check(moments[0], name)
        intake = self._intake
        return [self._combined(each, replace(intake, warnings=dict(intake.warnings))) for each in moments]

    def _others(self) -> Reports:
        """These readers come last, since they need to know the nodes of the other files."""
        reports = Reports.joined(self._parts)
        for reader in (self._pairs, self._log):
            reports = Reports.joined([reports, reader.reports(reports.nodes)])
        return reports

    def _check(self, reports: Reports, name: str) -> None:
        intake = self._intake
        intake.refuse_unmet_options()
        if reports.ues.is_empty():
            reasons = (f". {each.message}" for each in intake.all_warnings() if each.code in _EMPTYING)
            empty = MalformedError(f"holds no measurements{next(reasons, '')}".rstrip("."), name or None)
            raise next(iter(self._skipped.values()), empty)
        if not self._has_table:
            intake.options.refuse_table_options()
        for error in list(self._skipped.values())[:1]:
            message = f"Files in archives were skipped: {examples(self._skipped)}. {error}"
            intake.warn("files_skipped", message[:2000], len(self._skipped))

    def _combined(self, reports: Reports, intake: Intake) -> SnapshotTables:
        snapshot = combine(reports, intake, self.neighbours)
        for header in self._headers:
            snapshot = snapshot.with_settings(header.model_dump(exclude_unset=True, exclude=_NOT_SETTINGS))
            for warning in header.warnings:
                intake.warn(warning.code, warning.message, warning.count)
        return snapshot.with_warnings(intake.all_warnings())

    def _read(self, member: Member, file_format: Format, is_node_table: bool) -> None:
        """The readers of MRO files and logs hold rows of many files, so their errors name the file."""
        name, intake = member.name, self._intake
        if file_format is Format.XML:
            with member.open() as stream:
                return self._mro.read(name, stream)
        content = member.read()
        with errors_in(name):
            if file_format not in (Format.WORKBOOK, Format.PARQUET):
                content = to_utf8(content, intake)
            if file_format is not Format.TEXT or not is_hostapd_log(content):
                return self._parts.append(self._reports(name, content, file_format, is_node_table))
        return self._log.read(name, content)

    def _reports(self, name: str, content: bytes, file_format: Format, is_node_table: bool) -> Reports:
        intake, documents = self._intake, list[Any]()
        if file_format is Format.JSON:
            if is_snapshot(content):
                return self._snapshot_reports(name, content)
            documents = parse_documents(content, intake.limits)
            if is_faulty_snapshot(documents, is_alone=self._is_alone):
                return self._snapshot_reports(name, content)
            if is_dump(documents):
                return read_dumps(name, documents, self._pairs, intake)
        if self.neighbours.take_scan(name, content, file_format, documents):
            if self._is_alone:
                raise InputError(
                    "is a scan of the APs that an AP hears; give it as --neighbours, beside readings"
                )
            return Reports()
        load = table_loader(name, content, file_format, documents, intake)
        reports = (
            read_node_table(load, intake)
            if is_node_table
            else read_table(load, intake, is_alone=self._is_alone)
        )
        intake.formats.add("node table" if LISTED in reports.nodes else file_format.value)
        self._has_table = True
        return reports

    def _snapshot_reports(self, name: str, content: bytes) -> Reports:
        snapshot = parse_snapshot(content, self._intake.limits)
        self._intake.count_readings(len(snapshot.measurements))
        self._intake.formats.add("JSON snapshot")
        self._headers.append(snapshot.header)
        return snapshot_reports(name, snapshot)
