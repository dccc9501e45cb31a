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
from asra.ingest.mro.reader import MroReader
from asra.ingest.reports import Reports
from asra.ingest.snapshots import snapshot_reports
from asra.ingest.tables.delimited import read_delimited
from asra.ingest.tables.layout import UnknownTableError
from asra.ingest.tables.parquet import read_parquet
from asra.ingest.tables.reader import read_node_table, read_table
from asra.ingest.tables.workbook import read_workbook
from asra.ingest.wifi.dumps import read_dumps
from asra.ingest.wifi.hostapd import HostapdReader
from asra.ingest.wifi.log_lines import is_hostapd_log
from asra.schema.snapshot import SnapshotHeader
from asra.snapshot import SnapshotTables

_LOADERS = {Format.TEXT: read_delimited, Format.WORKBOOK: read_workbook, Format.PARQUET: read_parquet}
_NOT_SETTINGS = {"measured_at", "warnings"}


class Collector:
    def __init__(self, intake: Intake, *, is_alone: bool) -> None:
        self._intake, self._is_alone = intake, is_alone
        self._parts: list[Reports] = []
        self._mro, self._hostapd = MroReader(intake), HostapdReader(intake)
        self._headers: list[SnapshotHeader] = []
        self._skipped: dict[str, InputError] = {}
        self._has_table = False

    def add(self, member: Member, *, is_node_table: bool = False) -> None:
        try:
            with errors_in(member.name):
                file_format = recognise(member, is_alone=self._is_alone and not is_node_table)
            self._read(member, file_format, is_node_table)
        except (UnsupportedFormatError, UnknownTableError) as error:
            # An archive often holds a note or a checksum beside the measurements.
            if not member.is_one_of_many:
                raise
            self._skipped[member.name] = error

    def snapshot(self, name: str) -> SnapshotTables:
        """`name` stands for all the files in a message."""
        intake = self._intake
        others = Reports.joined(self._parts)
        late = [reader.reports(others.nodes) for reader in (self._mro, self._hostapd)]
        reports = Reports.joined([others, *late])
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
        return self._hostapd.read(name, content)

    def _reports(self, name: str, content: bytes, file_format: Format, is_node_table: bool) -> Reports:
        intake = self._intake
        if file_format is Format.WIFI_DUMP:
            return read_dumps(name, content, intake)
        if file_format is Format.SNAPSHOT:
            snapshot = parse_snapshot(content, intake.limits)
            intake.count_readings(len(snapshot.measurements))
            self._headers.append(snapshot.header)
            return snapshot_reports(name, snapshot)
        load = partial(_LOADERS[file_format], name, content, intake)
        reports = (
            read_node_table(load, intake)
            if is_node_table
            else read_table(load, intake, is_alone=self._is_alone)
        )
        self._has_table = True
        return reports
