"""The one way in: files of any known format to a snapshot."""

from collections.abc import Sequence
from itertools import chain, islice

from asra.errors import InputError, MalformedError
from asra.ingest.archives import Member, Unpacker
from asra.ingest.decoding import to_utf8
from asra.ingest.files import InputFile, errors_in
from asra.ingest.formats import Format, recognise
from asra.ingest.intake import Intake
from asra.ingest.json_text import parse_snapshot
from asra.ingest.limits import Limits
from asra.ingest.options import IngestOptions
from asra.snapshot import SnapshotTables

_NO_OPTIONS = IngestOptions()
_DEFAULT_LIMITS = Limits()


def read_files(
    files: Sequence[InputFile],
    *,
    nodes: Sequence[InputFile] = (),
    options: IngestOptions | None = None,
    limits: Limits = _DEFAULT_LIMITS,
) -> SnapshotTables:
    """Combine measurement files and node tables into one checked snapshot, or raise an `InputError`."""
    intake = Intake(options or _NO_OPTIONS, limits)
    name = files[0].name if len(files) == 1 else "the input"
    with errors_in(name):
        unpacker = Unpacker(limits, sum(len(file.content) for file in (*files, *nodes)))
    members = (member for file in files for member in unpacker.members(file))
    first = next(members, None)
    if first is None:
        raise MalformedError("holds no measurements", name or None)
    is_alone = len(files) == 1 and not first.is_one_of_many
    snapshot = _read_lone_snapshot(first, intake) if is_alone and not nodes else None
    if snapshot is None:
        # Imported late: a JSON snapshot needs no polars.
        from asra.ingest.collector import Collector

        collector = Collector(intake, is_alone=is_alone)
        for member in (member for file in nodes for member in unpacker.members(file)):
            collector.add(member, is_node_table=True)
        for member in chain([first], members):
            collector.add(member)
        snapshot = collector.snapshot(name)
    settings = intake.options.settings()
    return snapshot.with_settings(settings) if settings else snapshot


def read_json(content: bytes, limits: Limits) -> SnapshotTables:
    """What is said to be a JSON snapshot, maybe packed. Anything else is refused, not tried as a table."""
    members = list(islice(Unpacker(limits, len(content)).members(InputFile("", content)), 2))
    if len(members) != 1:
        raise MalformedError("must hold one JSON snapshot; send other files as multipart/form-data", "body")
    return parse_snapshot(members[0].read(), limits)


def _read_lone_snapshot(member: Member, intake: Intake) -> SnapshotTables | None:
    with errors_in(member.name):
        if recognise(member, is_alone=True) is not Format.SNAPSHOT:
            return None
        snapshot = parse_snapshot(to_utf8(member.read(), intake), intake.limits)
    intake.options.refuse_table_options()
    if intake.options.timezone:
        raise InputError("does not apply to a JSON snapshot; write the zone in its times", "--timezone")
    return snapshot.with_warnings(intake.all_warnings()) if intake.warnings else snapshot
