"""Other ways to see a stored scheme."""

from functools import lru_cache

from asra.export.comparison import compare, render_comparison
from asra.export.formats import Export, export_scheme
from asra.export.report import render_report
from asra.jobs.store.packing import unpack
from asra.planning import SchemeTables, explain, read_scheme
from asra.schema import Explanation
from asra.schema.exports import ExportFormat
from asra.snapshot import SnapshotTables, read_snapshot


def explain_ue(snapshot: bytes, scheme: bytes, ue: str) -> Explanation:
    return explain(_snapshot(snapshot), _scheme(scheme), ue)


def export(snapshot: bytes, scheme: bytes, export_format: ExportFormat, disassociate_after: int) -> Export:
    return export_scheme(
        _snapshot(snapshot), _scheme(scheme), export_format, disassociate_after=disassociate_after
    )


def report(snapshot: bytes, scheme: bytes, title: str) -> bytes:
    return render_report(_snapshot(snapshot), _scheme(scheme), title=title, explain=True).encode()


def comparison(first: bytes, second: bytes, names: tuple[str, str], *, as_page: bool) -> bytes:
    compared = compare(_scheme(first), _scheme(second), names=names)
    return (render_comparison(compared) if as_page else compared.model_dump_json()).encode()


# People ask about one job many times in a row, and reading it costs more than answering.
@lru_cache(maxsize=1)
def _snapshot(packed: bytes) -> SnapshotTables:
    return read_snapshot(unpack(packed))


@lru_cache(maxsize=1)
def _scheme(packed: bytes) -> SchemeTables:
    return read_scheme(unpack(packed))
