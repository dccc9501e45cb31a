"""The table of `--relations`: a row for each direction of each pair of neighbours."""

from dataclasses import replace

import polars as pl

from asra.errors import InputError, UnsupportedFormatError
from asra.ingest import InputFile, Limits, parse_options
from asra.ingest.archives import Unpacker
from asra.ingest.cells import read_flags, read_ids, read_text, refuse_cells
from asra.ingest.decoding import to_utf8
from asra.ingest.files import errors_in
from asra.ingest.formats import Format, recognise
from asra.ingest.intake import Intake
from asra.ingest.json_documents import parse_documents
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.layout import Layout, Vocabulary, show_headers
from asra.ingest.tables.loaders import table_loader
from asra.ingest.tables.numbers import read_numbers
from asra.ingest.tables.values import Values
from asra.schema.base import PlanWarning
from asra.schema.offsets import OFFSETS_DB, OFFSETS_IN_WORDS, Relation

_HEADERS = {
    "from": "from source sourcecell servingcell serving cell",
    "to": "to target targetcell neighbour neighbor neighbourcell neighborcell",
    "offset_db": "offsetdb offset cio ciodb cellindividualoffset cellindividualoffsetdb rsrpoffsetssb",
    "ho_allowed": "hoallowed ishoallowed",
    "mlb_allowed": "mlballowed ismlballowed lballowed islballowed",
    "dn": "dn distinguishedname",
}
_VOCABULARY = Vocabulary({field: tuple(keys.split()) for field, keys in _HEADERS.items()}, {})
_LONGEST = {"from": 256, "to": 256, "dn": 1000}


def read_relations(
    file: InputFile, encoding: str | None = None, limits: Limits | None = None
) -> tuple[list[Relation], list[PlanWarning]]:
    intake = Intake(parse_options({"encoding": encoding}), limits or Limits())
    with errors_in(file.name):
        grid = _load(file, intake)
        layout = _VOCABULARY.lay_out(grid.headers, intake)
        for field in ("from", "to", "offset_db"):
            if field not in layout.sources:
                raise InputError(f"has no column {field!r} among {show_headers(grid.headers)}")
        if grid.rows.is_empty():
            raise InputError("lists no relations")
        table = pl.DataFrame([_column(field, grid, layout) for field in layout.sources])
        target = grid.column(layout.sources["to"][0][0])
        refuse_cells(table["from"] == table["to"], target, grid.rows, "is the relation's own source")
        is_repeat = ~table.select(pl.struct("from", "to").is_first_distinct()).to_series()
        refuse_cells(is_repeat, target, grid.rows, "is given twice for this source")
        Values(grid, layout, intake).warn_of_unused_columns()
    warnings = [
        each.model_copy(update={"message": f"{file.name}: {each.message}"}) for each in intake.all_warnings()
    ]
    return [Relation.model_validate(row) for row in table.iter_rows(named=True)], warnings


def _load(file: InputFile, intake: Intake) -> Grid:
    members = Unpacker(intake.limits, len(file.content)).members(replace(file, name=""))
    member = next(members, None)
    if member is None:
        raise InputError("lists no relations")
    file_format, content = recognise(member), member.read()
    if file_format not in (Format.WORKBOOK, Format.PARQUET):
        content = to_utf8(content, intake)
    if next(members, None) is not None:
        raise UnsupportedFormatError("must hold one table of relations, not several files")
    documents = parse_documents(content, intake.limits) if file_format is Format.JSON else []
    return table_loader(file.name, content, file_format, documents, intake)(_VOCABULARY.score, None)


def _column(field: str, grid: Grid, layout: Layout) -> pl.Series:
    cells, rows = grid.column(layout.sources[field][0][0]), grid.rows
    if field.endswith("_allowed"):
        flags = read_flags(cells, rows)
        # A column of x marks leaves the others empty, and an export may leave out what is the default.
        refuse_cells(flags.is_null(), cells, rows, "is not true or false")
        return flags.alias(field)
    if field == "offset_db":
        numbers = cells.str.replace(r"^(?i:db)[ _]?(-?\d+)$", "${1}").str.strip_prefix("+")  # ASN.1 has dB-3
        is_number = numbers.str.contains(r"(?i)^[^a-z]*\d[^a-z]*(db)?$").fill_null(False)
        refuse_cells(~is_number, cells, rows, f"is not {OFFSETS_IN_WORDS}")
        offset_db = read_numbers(numbers, rows, field, None)
        refuse_cells(
            ~offset_db.is_in(list(map(float, OFFSETS_DB))).fill_null(False),
            cells,
            rows,
            f"is not {OFFSETS_IN_WORDS}",
        )
        return offset_db.cast(pl.Int64).alias(field)
    texts = read_text(cells) if field == "dn" else read_ids(cells, rows)
    refuse_cells(texts.is_null() & (field != "dn"), cells, rows, "is not a cell id")
    refuse_cells(texts.str.len_chars() > _LONGEST[field], cells, rows, "is too long")
    return texts.alias(field)
