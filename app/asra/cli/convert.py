"""`asra convert`."""

from pathlib import Path
from typing import Annotated

import typer

from asra.cli.files import STANDARD_STREAM, MeasurementFiles, check_outputs, write_output
from asra.cli.summary import print_warnings
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import plain_console


@with_table_options
def convert(
    files: MeasurementFiles,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="Where to write the snapshot.")
    ] = STANDARD_STREAM,
    *,
    table: TableOptions,
) -> None:
    """Write measurement files as one JSON snapshot, ready to post."""
    from asra.snapshot import write_snapshot

    check_outputs([output], [*files, *table.nodes])
    snapshot = table.read(files)
    write_output(output, write_snapshot(snapshot) + b"\n")
    console = plain_console(stderr=True)
    print_warnings(snapshot.header.warnings, console)
    if output != STANDARD_STREAM:
        tables = {"UEs": snapshot.ues, "nodes": snapshot.nodes, "measurements": snapshot.measurements}
        console.print(", ".join(f"{name}: {len(rows):,}" for name, rows in tables.items()))
