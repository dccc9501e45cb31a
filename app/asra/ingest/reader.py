"""The one way in: files of any known format to a snapshot."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from asra.errors import InputError, MalformedError, UnsupportedFormatError
from asra.ingest.archives import Member, Unpacker
from asra.ingest.decoding import to_utf8
from asra.ingest.files import InputFile, errors_in
from asra.ingest.formats import Format, recognise
from asra.ingest.intake import Intake
from asra.ingest.json_text import is_snapshot, parse_snapshot
from asra.ingest.limits import Limits
from asra.ingest.options import IngestOptions
from asra.snapshot import SnapshotTables

if TYPE_CHECKING:
    from asra.ingest.collector import Collector

_NO_OPTIONS = IngestOptions()
_DEFAULT_LIMITS = Limits()
_ZIP = b"PK"


class Found(NamedTuple):
    snapshot: SnapshotTables
    formats: list[str]
    """Their names, for people."""


def read_files(
    files: Sequence[InputFile],
    *,
    nodes: Sequence[InputFile] = (),
    neighbours: Sequence[InputFile] = (),
    options: IngestOptions | None = None,
    limits: Limits = _DEFAULT_LIMITS,
) -> SnapshotTables:
    """Combine measurements, node tables and scans into one checked snapshot, or raise an `InputError`."""
    return find_snapshot(files, nodes, neighbours, options or _NO_OPTIONS, limits).snapshot


def read_samples(
    files: Sequence[InputFile],
    *,
    nodes: Sequence[InputFile] = (),
    options: IngestOptions | None = None,
    limits: Limits = _DEFAULT_LIMITS,
    most_moments: int | None = None,
) -> list[SnapshotTables]:
    """A snapshot of each file, in order, and then one of each moment of the MRO files, oldest first.

    MRO files are read together, since each eNB writes its own. No report is in two of their moments.
    """
    options, unpacker = options or _NO_OPTIONS, _unpacker(files, nodes, limits)
    node_tables, mro_members = list(_members(nodes, unpacker)), list[Member]()
    samples, readings = list[SnapshotTables](), 0
    for file in files:
        members = list(unpacker.members(file))
        if any(map(_is_xml, members)):
            mro_members += members
            continue
        intake = Intake(_with_sheets(options, [file], nodes), limits, readings=readings)
        samples.append(_read_one(iter(members), node_tables, [], intake, file.name))
        readings = intake.readings
    if mro_members:
        intake = Intake(_with_sheets(options, [], nodes), limits, readings=readings)
        collector = _collect(mro_members, node_tables, [], intake, is_alone=False)
        samples += (_with_settings(each, options) for each in collector.moments(_name(files), most_moments))
    return samples


def read_json(content: bytes, limits: Limits) -> SnapshotTables:
    """What is said to be a JSON snapshot, maybe packed. Anything else is refused, not tried as a table."""
    members = list(islice(Unpacker(limits, len(content)).members(InputFile("", content)), 2))
    if len(members) != 1:
        raise MalformedError("must hold one JSON snapshot; send other files as multipart/form-data", "body")
    return parse_snapshot(members[0].read(), limits)


def find_snapshot(
    files: Sequence[InputFile],
    nodes: Sequence[InputFile],
    neighbours: Sequence[InputFile],
    options: IngestOptions,
    limits: Limits = _DEFAULT_LIMITS,
) -> Found:
    intake, unpacker = (
        Intake(_with_sheets(options, files, nodes), limits),
        _unpacker(files, [*nodes, *neighbours], limits),
    )
    node_tables, scans = list(_members(nodes, unpacker)), list(_members(neighbours, unpacker))
    snapshot = _read_one(
        _members(files, unpacker), node_tables, scans, intake, _name(files), is_one_file=len(files) == 1
    )
    return Found(snapshot, sorted(intake.formats, key=str.lower))


def _read_one(
    members: Iterator[Member],
    nodes: list[Member],
    scans: list[Member],
    intake: Intake,
    name: str,
    *,
    is_one_file: bool = True,
) -> SnapshotTables:
    first = next(members, None)
    if first is None:
        raise MalformedError("holds no measurements", name or None)
    if intake.options.nodes_sheet and not nodes:
        raise InputError("needs a workbook given as --nodes", "--nodes-sheet")
    is_alone = is_one_file and not first.is_one_of_many
    snapshot = _read_lone_snapshot(first, intake) if is_alone and not (nodes or scans) else None
    if snapshot is None:
        snapshot = _collect(chain([first], members), nodes, scans, intake, is_alone=is_alone).snapshot(name)
    return _with_settings(snapshot, intake.options)


def _collect(
    members: Iterable[Member], nodes: list[Member], scans: list[Member], intake: Intake, *, is_alone: bool
) -> "Collector":
    # Imported late: a JSON snapshot needs no polars.
    from asra.ingest.collector import Collector

    collector = Collector(intake, is_alone=is_alone)
    for member in nodes:
        collector.add(member, is_node_table=True)
    for member in members:
        collector.add(member)
    for member in scans:
        collector.neighbours.read(member)
    return collector


def _read_lone_snapshot(member: Member, intake: Intake) -> SnapshotTables | None:
    own = Intake(intake.options, intake.limits)
    with errors_in(member.name):
        if recognise(member) is not Format.JSON or not is_snapshot(content := to_utf8(member.read(), own)):
            return None
        snapshot = parse_snapshot(content, intake.limits)
    intake.formats.add("JSON snapshot")
    intake.options.refuse_table_options()
    if intake.options.timezone:
        raise InputError("does not apply to a JSON snapshot; write the zone in its times", "--timezone")
    return snapshot.with_warnings(own.all_warnings()) if own.warnings else snapshot


def _with_sheets(
    options: IngestOptions, files: Sequence[InputFile], nodes: Sequence[InputFile]
) -> IngestOptions:
    """Where only a node table can be a workbook, `sheet` means its sheet."""
    in_files, in_nodes = (any(file.content.startswith(_ZIP) for file in each) for each in (files, nodes))
    if options.nodes_sheet or in_files or not in_nodes:
        return options
    return options.model_copy(update={"sheet": None, "nodes_sheet": options.sheet})


def _with_settings(snapshot: SnapshotTables, options: IngestOptions) -> SnapshotTables:
    settings = options.settings()
    return snapshot.with_settings(settings) if settings else snapshot


def _unpacker(files: Sequence[InputFile], others: Sequence[InputFile], limits: Limits) -> Unpacker:
    with errors_in(_name(files)):
        return Unpacker(limits, sum(len(file.content) for file in (*files, *others)))


def _members(files: Sequence[InputFile], unpacker: Unpacker) -> Iterator[Member]:
    return (member for file in files for member in unpacker.members(file))


def _name(files: Sequence[InputFile]) -> str:
    return files[0].name if len(files) == 1 else "the input"


def _is_xml(member: Member) -> bool:
    try:
        return recognise(member) is Format.XML
    except UnsupportedFormatError:
        return False
