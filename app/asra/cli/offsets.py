"""`asra offsets`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from asra.cli.files import STANDARD_STREAM, check_outputs, write_output
from asra.cli.offsets_summary import print_offsets, print_skipped
from asra.cli.progress import load_solver, run_with_progress
from asra.cli.summary import print_warnings
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import plain_console
from asra.errors import InputError
from asra.schema.offsets import OffsetFormat, OffsetSettings
from asra.schema.provmns import PatchOptions

_INTERRUPTED = 130
_SETTINGS, _PATCH = OffsetSettings(), PatchOptions()


def _limit(description: str) -> Any:
    return typer.Option(help=description, rich_help_panel="The handover rule, and limits")


def _patch(description: str) -> Any:
    return typer.Option(help=description, rich_help_panel="For --format provmns")


@with_table_options
def offsets(
    files: Annotated[
        list[Path],
        typer.Argument(help="Samples of one network, oldest first. MRO files give one for each moment."),
    ],
    relations: Annotated[
        Path | None,
        typer.Option(
            help="The present relations: from, to, offset_db, ho_allowed, mlb_allowed, dn.", metavar="TABLE"
        ),
    ] = None,
    format: Annotated[OffsetFormat, typer.Option(help="Of the output.")] = "json",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the result. With -, print nothing else.")
    ] = None,
    report: Annotated[Path | None, typer.Option(help="Write it as one self-contained web page.")] = None,
    moments: Annotated[
        int, typer.Option(help="The most moments to take from MRO files.")
    ] = _SETTINGS.moments,
    hysteresis_db: Annotated[float, _limit("A3's Hys + Off.")] = _SETTINGS.hysteresis_db,
    max_step_db: Annotated[float | None, _limit("The most that one offset may change.")] = None,
    max_changes: Annotated[int | None, _limit("The most relations that may change.")] = None,
    min_rsrp_dbm: Annotated[float, _limit("Push no reported UE below this.")] = _SETTINGS.min_rsrp_dbm,
    return_margin_db: Annotated[
        float, _limit("How far signals must swing before a UE is handed straight back.")
    ] = _SETTINGS.return_margin_db,
    max_operations: Annotated[int | None, _patch("In one request. ONAP takes 10.")] = None,
    test: Annotated[bool, _patch("Test each old value. ONAP's policy executor refuses that.")] = True,
    attribute: Annotated[str, _patch("The offset's path below `attributes`.")] = _PATCH.attribute,
    *,
    table: TableOptions,
) -> None:
    """Propose cell individual offsets that an OSS can apply, fitted on some samples and checked on others."""
    from asra.export.offsets import export_offsets, require_suitable
    from asra.ingest import InputFile
    from asra.offsets import plan_offsets
    from asra.offsets.relation_table import read_relations
    from asra.snapshot.validation import validate

    check_outputs([output, report], [*files, *table.inputs, *filter(None, [relations])])
    with _fields_as_flags():
        limits = {"max_step_db": max_step_db, "max_changes": max_changes, "min_rsrp_dbm": min_rsrp_dbm}
        rule = {"hysteresis_db": hysteresis_db, "return_margin_db": return_margin_db}
        settings = validate(OffsetSettings, {**limits, **rule, "moments": moments})
        patch = validate(
            PatchOptions, {"max_operations": max_operations, "test": test, "attribute": attribute}
        )
        require_suitable(format, patch)
    encoding = table.given.get("encoding")
    given, warnings = read_relations(InputFile.from_path(relations), encoding) if relations else (None, [])
    if sys.stderr.isatty():
        print("Reading the samples.", file=sys.stderr)
    samples = table.read_samples(files, moments)
    samples[0] = samples[0].with_warnings(warnings)

    load_solver()
    doing = ["starting"]
    with _fields_as_flags():
        plan, was_cancelled = run_with_progress(
            lambda cancel: (
                plan_offsets(samples, given, settings, on_progress=doing.append, cancel=cancel),
                cancel.is_set(),
            ),
            lambda seconds, stopping: (
                f"{'Stopping' if stopping else 'Fitting'}: {seconds:.1f} s, {doing[-1]}"
            ),
        )
    export = export_offsets(plan, format, patch)
    if output:
        write_output(output, export.content)
    if report:
        from asra.export.offsets_report import render_offsets

        write_output(report, render_offsets(plan, title=plan.network or files[0].name).encode())
    if STANDARD_STREAM not in (output, report):
        print_offsets(plan, plain_console())
    elif format != "json":
        print_warnings(plan.warnings, plain_console(stderr=True))
    print_skipped(export.skipped, plain_console(stderr=True))
    if not (output or report):
        print(f"To keep the offsets, add -o offsets{export.suffix} or --report offsets.html.")
    if was_cancelled:
        raise typer.Exit(_INTERRUPTED)


@contextmanager
def _fields_as_flags() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.place not in (*OffsetSettings.model_fields, *PatchOptions.model_fields, "relations"):
            raise
        flag = "--no-test" if error.place == "test" else f"--{error.place}".replace("_", "-")
        raise InputError(error.message, flag) from None
