"""xlsx workbooks."""

from dataclasses import replace

import fastexcel
import polars as pl

from asra.errors import InputError, MalformedError
from asra.ingest.intake import Intake, examples, quote
from asra.ingest.tables.extent import check_extent
from asra.ingest.tables.grid import (
    HEADER_SEARCH_ROWS,
    Grid,
    HeaderScore,
    find_header,
    make_grid,
    warn_of_titles,
)


def read_workbook(
    file: str, content: bytes, intake: Intake, score: HeaderScore | None, sheet: str | None
) -> Grid:
    """Read the sheet named, or else the one whose header fits best."""
    check_extent(content, intake.limits)
    sheets = _load_sheets(content, sheet)
    tops = {name: cells.head(HEADER_SEARCH_ROWS).fill_null("").rows() for name, cells in sheets.items()}
    found = {name: find_header(rows, score) if score else (0, 0.0) for name, rows in tops.items()}
    if not found:
        raise MalformedError("is empty")
    name = max(found, key=lambda each: found[each][1])
    position, best = found[name]
    equals = [each for each in found if found[each][1] == best]
    if len(equals) > 1 and (best or score is None):
        raise InputError(
            f"has several sheets that could be the table ({examples(equals)}); pick one with --sheet"
        )
    others = [each for each in sheets if each != name]
    intake.warn("sheets_skipped", f"Only sheet {quote(name)} was read, not {examples(others)}.", len(others))
    if score is None:
        return replace(make_grid(file, None, sheets[name], 1, intake), is_sheet=True)
    warn_of_titles(tops[name][:position], intake)
    grid = make_grid(file, tops[name][position], sheets[name].slice(position + 1), position + 2, intake)
    return replace(grid, is_sheet=True)


def _load_sheets(content: bytes, only: str | None) -> dict[str, pl.DataFrame]:
    try:
        workbook = fastexcel.read_excel(content)
        names = [name for name in workbook.sheet_names if only is None or name.casefold() == only.casefold()]
        if only is not None and not names:
            raise InputError(f"has no sheet {quote(only)}, only {examples(workbook.sheet_names)}")
        sheets = {
            name: workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in names
        }
    except BaseException as error:
        if not isinstance(error, fastexcel.FastExcelError) and type(error).__name__ != "PanicException":
            raise
        raise MalformedError(f"is a damaged workbook: {str(error).partition(chr(10))[0]}") from None
    return {name: cells for name, cells in sheets.items() if not cells.is_empty()}
