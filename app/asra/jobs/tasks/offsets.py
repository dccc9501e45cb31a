"""A job of cell offsets: check its request, fit it, and show the result."""

import hashlib
import time
from datetime import datetime
from itertools import islice
from typing import Any, TypeVar

import msgspec

from asra.errors import InputError, MalformedError
from asra.export.offsets import OffsetExport, export_offsets
from asra.export.offsets_report import render_offsets
from asra.ingest import InputFile, Limits, parse_options, read_samples
from asra.ingest.archives import Unpacker
from asra.ingest.files import errors_in
from asra.ingest.reader import read_json
from asra.jobs.processes import inside
from asra.jobs.store.packing import pack, unpack
from asra.jobs.tasks.intake import MULTIPART, CheckedInput, Terms, form_files, require_within
from asra.jobs.tasks.solving import Solved
from asra.offsets import plan_offsets
from asra.offsets.planner import OffsetProblem
from asra.offsets.relation_table import read_relations
from asra.schema.job import JobState
from asra.schema.offsets import OffsetFormat, OffsetPlan, OffsetTerms
from asra.schema.provmns import PatchOptions
from asra.snapshot import SnapshotTables, read_snapshot, write_snapshot
from asra.snapshot.times import with_zone
from asra.snapshot.validation import validate

_FIELDS = ("measurements", "nodes", "relations", "options", "settings")
Decoded = TypeVar("Decoded")


class _Body(msgspec.Struct, forbid_unknown_fields=True):
    """`OffsetRequest`, with the samples left as text for the snapshot reader."""

    samples: list[msgspec.Raw]
    relations: Any = None
    settings: Any = {}

    def terms(self) -> OffsetTerms:
        return validate(OffsetTerms, {"relations": self.relations, "settings": self.settings})


def check_offsets(terms: Terms, body: bytes) -> CheckedInput:
    limits = Limits(max_bytes=terms.max_bytes)
    is_form = terms.content_type.lower().startswith(MULTIPART)
    samples, asked = _read_form(body, terms.content_type, limits) if is_form else _read_body(body, limits)
    for sample in samples:
        require_within(terms, sample)
    problem = OffsetProblem(samples, asked.relations, asked.settings)
    texts = [msgspec.Raw(write_snapshot(sample)) for sample in samples]
    document = msgspec.json.encode(_Body(texts, **asked.model_dump()))
    return CheckedInput(
        packed=pack(document),
        digest=hashlib.sha256(document).hexdigest(),
        network=problem.name,
        measured_at=with_zone(samples[-1].header.measured_at or terms.now).timestamp(),
        algorithm="auto",
        time_limit_s=terms.max_time_limit_s,
        ues=sum(len(sample.ues) for sample in samples),
        nodes=len(problem.cells.ids),
    )


def offsets_job(packed: bytes, memory: bytes | None, submitted_at: datetime) -> Solved:
    """Offsets move no single UE, so the network's memory of outcomes does not bear on them."""
    body, started = msgspec.json.decode(unpack(packed), type=_Body), time.monotonic()
    asked, samples = body.terms(), [read_snapshot(bytes(text)) for text in body.samples]

    def report(doing: str) -> None:
        unknown = dict.fromkeys(("lower_bound", "upper_bound", "gap"))
        inside.note({"seconds": time.monotonic() - started, "phase": doing, **unknown})

    plan = plan_offsets(samples, asked.relations, asked.settings, on_progress=report, cancel=inside.cancelled)
    state: JobState = "cancelled" if inside.cancelled.is_set() else "succeeded"
    return Solved(state=state, document="offsets", packed=pack(plan.model_dump_json().encode()))


def export(packed: bytes, export_format: OffsetFormat, options: PatchOptions) -> OffsetExport:
    return export_offsets(OffsetPlan.model_validate_json(unpack(packed)), export_format, options)


def report(packed: bytes, title: str) -> bytes:
    return render_offsets(OffsetPlan.model_validate_json(unpack(packed)), title=title).encode()


def _read_body(content: bytes, limits: Limits) -> tuple[list[SnapshotTables], OffsetTerms]:
    members = list(islice(Unpacker(limits, len(content)).members(InputFile("", content)), 2))
    if len(members) != 1:
        raise MalformedError("must hold one JSON object; send files as multipart/form-data", "body")
    body = _decoded(members[0].read(), _Body, "body")
    if not body.samples:
        raise InputError("must list at least one snapshot", "samples")
    samples = []
    for number, text in enumerate(body.samples):
        with errors_in(f"samples[{number}]"):
            samples.append(read_json(bytes(text), limits))
    return samples, body.terms()


def _read_form(body: bytes, content_type: str, limits: Limits) -> tuple[list[SnapshotTables], OffsetTerms]:
    files = form_files(body, content_type, _FIELDS, once=_FIELDS[2:])
    options = parse_options(files["options"][0].content) if files["options"] else None
    given = _decoded(files["settings"][0].content, dict, "settings") if files["settings"] else {}
    settings = validate(OffsetTerms, {"settings": given}).settings
    encoding, tables = options.encoding if options else None, files["relations"]
    relations, warnings = read_relations(tables[0], encoding, limits) if tables else (None, [])
    samples = read_samples(
        files["measurements"],
        nodes=files["nodes"],
        options=options,
        limits=limits,
        most_moments=settings.moments,
    )
    return [samples[0].with_warnings(warnings), *samples[1:]], OffsetTerms(
        relations=relations, settings=settings
    )


def _decoded(content: bytes, kind: type[Decoded], place: str) -> Decoded:
    try:
        return msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"), type=kind)
    except msgspec.ValidationError as error:
        raise InputError(str(error)[:300], place) from None
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise MalformedError("is not valid JSON", place) from None
