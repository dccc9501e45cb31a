"""Turn a request's body into a checked snapshot, or refuse it."""

import gc
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from asra.errors import InputError
from asra.ingest import InputFile, Limits, parse_options, read_files
from asra.ingest.reader import read_json
from asra.jobs.store.packing import pack
from asra.jobs.tasks.multipart import split_parts
from asra.planning import check, require_plannable
from asra.planning.clocks import with_clock_warning
from asra.schema import Validation
from asra.snapshot import SnapshotTables, write_snapshot
from asra.snapshot.times import with_zone

MULTIPART = "multipart/form-data"
_FIELDS = ("measurements", "nodes", "neighbours", "options")
# The store holds times as seconds since 1970, which must turn back into dates.
_YEARS = range(1900, 9000)


class Terms(NamedTuple):
    """What a body is read by: its request, and the service's limits."""

    content_type: str
    needs_network: bool
    max_bytes: int
    max_time_limit_s: float
    now: datetime


@dataclass(frozen=True, kw_only=True)
class CheckedInput:
    """A job's input, and the columns of its row that describe it.

    `digest` is of the content, so a retry matches whatever its multipart boundary or gzip header.
    """

    packed: bytes
    digest: str
    network: str | None
    measured_at: float
    algorithm: str
    time_limit_s: float
    ues: int
    nodes: int


def load_readers() -> None:
    """Being called has imported them. The collector need not walk their objects again."""
    gc.freeze()


def check_upload(terms: Terms, body: bytes) -> CheckedInput:
    snapshot = _read_within(terms, body)
    require_plannable(snapshot, now=terms.now)
    header, document = snapshot.header, write_snapshot(snapshot)
    return CheckedInput(
        packed=pack(document),
        digest=hashlib.sha256(document).hexdigest(),
        network=header.network,
        measured_at=with_zone(header.measured_at or terms.now).timestamp(),
        algorithm=header.solver.algorithm,
        time_limit_s=header.solver.time_limit_s,
        ues=len(snapshot.ues),
        nodes=len(snapshot.nodes),
    )


def validate_upload(terms: Terms, body: bytes) -> Validation:
    snapshot = _read_within(terms, body)
    return Validation(
        network=snapshot.header.network,
        ues=len(snapshot.ues),
        nodes=len(snapshot.nodes),
        warnings=check(with_clock_warning(snapshot, terms.now), now=terms.now),
    )


def _read_within(terms: Terms, body: bytes) -> SnapshotTables:
    snapshot = _read(body, terms.content_type, Limits(max_bytes=terms.max_bytes))
    require_within(terms, snapshot)
    return snapshot


def require_within(terms: Terms, snapshot: SnapshotTables) -> None:
    header = snapshot.header
    if header.solver.time_limit_s > terms.max_time_limit_s:
        raise InputError(f"this service allows at most {terms.max_time_limit_s:g} s", "solver.time_limit_s")
    if header.measured_at and header.measured_at.year not in _YEARS:
        raise InputError(f"must be in the years {_YEARS[0]} to {_YEARS[-1]}", "measured_at")
    if terms.needs_network and header.network is None:
        raise InputError("supersede needs the snapshot to name its network", "network")


def _read(body: bytes, content_type: str, limits: Limits) -> SnapshotTables:
    if not content_type.lower().startswith(MULTIPART):
        return read_json(body, limits)
    files = form_files(body, content_type, _FIELDS, once=["options"])
    options = parse_options(files["options"][0].content) if files["options"] else None
    return read_files(
        files["measurements"],
        nodes=files["nodes"],
        neighbours=files["neighbours"],
        options=options,
        limits=limits,
    )


def form_files(
    body: bytes, content_type: str, fields: Sequence[str], once: Sequence[str]
) -> dict[str, list[InputFile]]:
    """The parts of each field. `measurements` is required."""
    files: dict[str, list[InputFile]] = {field: [] for field in fields}
    for part in split_parts(body, content_type):
        if part.field not in files:
            raise InputError(f"is not a form field; they are {', '.join(fields)}", repr(part.field[:80]))
        # A browser's form sends an input that was left blank as an empty part with no file name.
        if part.content or part.file_name:
            files[part.field].append(InputFile(part.file_name or part.field, part.content))
    if not files["measurements"]:
        raise InputError("a file is required", "measurements")
    for field in once:
        if len(files[field]) > 1:
            raise InputError("may be given only once", field)
    return files
