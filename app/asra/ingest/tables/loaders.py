"""The way to load a file as a table, by its format."""

from functools import partial
from typing import Any

from asra.errors import UnsupportedFormatError
from asra.ingest.formats import Format
from asra.ingest.intake import Intake
from asra.ingest.json_text import unknown_json
from asra.ingest.tables.delimited import read_delimited
from asra.ingest.tables.grid import GridLoader
from asra.ingest.tables.parquet import read_parquet
from asra.ingest.tables.records import find_records, read_records
from asra.ingest.tables.workbook import read_workbook

_LOADERS = {Format.TEXT: read_delimited, Format.WORKBOOK: read_workbook, Format.PARQUET: read_parquet}


def table_loader(
    file: str, content: bytes, file_format: Format, documents: list[Any], intake: Intake
) -> GridLoader:
    """`documents` is the parsed content, if that is JSON."""
    if file_format is Format.XML:
        raise UnsupportedFormatError("is XML, not a table")
    if file_format is not Format.JSON:
        return partial(_LOADERS[file_format], file, content, intake)
    if (records := find_records(documents, intake)) is None:
        raise unknown_json(documents[0])
    return partial(read_records, file, records, intake)
