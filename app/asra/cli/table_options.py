"""The options that say how to read measurement files, shared by every command that reads them."""

import inspect
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from asra.errors import InputError
from asra.schema.base import Kind

if TYPE_CHECKING:
    from asra.ingest import IngestOptions, InputFile
    from asra.ingest.reader import Found
    from asra.snapshot import SnapshotTables

_STANDARD_ERROR = 2


def _option(name: str, kind: Any, description: str, metavar: str | None = None) -> inspect.Parameter:
    flag = "--" + name.replace("_", "-")
    option = typer.Option(
        flag, help=description, metavar=metavar, rich_help_panel="Reading measurement files"
    )
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


_OPTIONS = [
    _option("nodes", list[Path], "A table of node fields; may be repeated.", "FILE"),
    _option(
        "neighbours",
        list[str],
        "The APs that an AP hears: its iw or iwinfo scan, in a file named after it, or a table of node, "
        "neighbour and rssi_dbm. May be repeated.",
        "[AP=]FILE",
    ),
    _option("kind", Kind, "The kind of nodes that no node table lists."),
    _option("node_columns", str, "A matrix: a column of dBm for each node whose header matches.", "GLOB"),
    _option(
        "column",
        list[str],
        "Where a field is, as in ue=IMSI. Lists pair up in order: node=Cell,N1 with rsrp_dbm=RSRP,N1_RSRP. "
        "A+B joins two columns into one id. May be repeated.",
        "FIELD=HEADER",
    ),
    _option("no_header", bool, "The first row is data; columns are named 1, 2 and so on."),
    _option("missing", list[str], 'A value that means "not heard"; may be repeated.', "VALUE"),
    _option("sheet", str, "The sheet of a workbook that has the measurements.", "NAME"),
    _option("nodes_sheet", str, "The sheet of a workbook that has the node table.", "NAME"),
    _option("encoding", str, "Of text that is not Unicode, such as cp1251.", "NAME"),
    _option("decimal", Literal["point", "comma"], "The decimal mark, where the numbers do not show it."),
    _option("date_order", Literal["dmy", "mdy"], "How to read 02/03/2026."),
    _option("timezone", str, "Of times that have no zone, such as Europe/Madrid; by default UTC.", "ZONE"),
    _option("network", str, "The snapshot's network name.", "NAME"),
    _option(
        "measured_at",
        str,
        "The snapshot's time, and so the moment of an MRO file; by default that of the newest report.",
        "TIME",
    ),
    _option("max_age", float, "Set aside readings older than this: policy.max_age_s.", "SECONDS"),
]


@dataclass(frozen=True)
class TableOptions:
    nodes: Sequence[Path]
    given: dict[str, Any]
    """The other options, under the names of an upload's `options`."""
    neighbours: Sequence[str] = ()

    @property
    def inputs(self) -> list[Path]:
        """The files that these options name."""
        return [*self.nodes, *map(_scan_path, self.neighbours)]

    def read(self, paths: Sequence[Path]) -> "SnapshotTables":
        return self.find(paths).snapshot

    def find(self, paths: Sequence[Path]) -> "Found":
        from asra.ingest import InputFile
        from asra.ingest.reader import find_snapshot

        options, files = self._options(), InputFile.from_paths([*paths, *self.nodes])
        scans = neighbour_files(self.neighbours)
        with _native_errors_hidden():
            return find_snapshot(files[: len(paths)], files[len(paths) :], scans, options)

    def read_samples(self, paths: Sequence[Path], most_moments: int | None = None) -> "list[SnapshotTables]":
        from asra.ingest import InputFile, read_samples

        if self.neighbours:
            raise InputError("is only for access points", "--neighbours")
        options, files = self._options(), InputFile.from_paths([*paths, *self.nodes])
        with _native_errors_hidden():
            return read_samples(
                files[: len(paths)], nodes=files[len(paths) :], options=options, most_moments=most_moments
            )

    def _options(self) -> "IngestOptions":
        from asra.ingest import parse_options

        try:
            return parse_options(self.given)
        except InputError as error:
            name = (error.place or "").split(".")[1].replace("policy", "max_age")
            raise InputError(error.message, "--" + name.replace("_", "-")) from None


def neighbour_files(arguments: Sequence[str]) -> "list[InputFile]":
    """Each is `FILE` or `AP=FILE`. The reader takes the AP from the name."""
    from asra.ingest import InputFile

    files = InputFile.from_paths(list(map(_scan_path, arguments)))
    return [InputFile(name, file.content) for name, file in zip(arguments, files, strict=True)]


def _scan_path(argument: str) -> Path:
    return Path(argument if os.path.lexists(argument) else argument.split("=", 1)[-1])


@contextmanager
def _native_errors_hidden() -> Iterator[None]:
    """On a damaged file the Parquet and xlsx parsers print a Rust backtrace, before they raise."""
    kept = os.dup(_STANDARD_ERROR)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_ERROR)
        yield
    finally:
        os.dup2(kept, _STANDARD_ERROR)
        os.close(kept)


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options above, which it receives together as its `table` argument."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        values = {option.name: arguments.pop(option.name) for option in _OPTIONS}
        given = {name: value for name, value in values.items() if value is not None}
        if "max_age" in given:
            given["policy"] = {"max_age_s": given.pop("max_age")}
        nodes, neighbours = given.pop("nodes", ()), given.pop("neighbours", ())
        command(**arguments, table=TableOptions(nodes, given, neighbours))

    own = [each for each in inspect.signature(command).parameters.values() if each.name != "table"]
    parameters = [*own, *_OPTIONS]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
