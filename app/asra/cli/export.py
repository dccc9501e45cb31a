"""`asra export`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from asra.cli.files import STANDARD_STREAM, check_outputs, read_scheme_file, write_output
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import plain_console
from asra.errors import InputError
from asra.schema.exports import MAX_DISASSOCIATE_AFTER, ExportFormat


@with_table_options
def export(
    snapshot: Annotated[
        list[Path], typer.Argument(help="The snapshot or measurement files that were planned.")
    ],
    scheme: Annotated[Path, typer.Argument(help="The scheme, as JSON.")],
    format: Annotated[ExportFormat, typer.Option("--format", "-f", help="What to write.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write it.")] = STANDARD_STREAM,
    disassociate_after: Annotated[
        int,
        typer.Option(
            min=0,
            max=MAX_DISASSOCIATE_AFTER,
            help="For hostapd and ubus: drop a UE that has not moved after so many beacons. 0 only asks.",
        ),
    ] = 0,
    *,
    table: TableOptions,
) -> None:
    """Write a scheme for the execution module: CSV, O-RAN A1 policies, hostapd commands or ubus calls."""
    from asra.export.formats import export_scheme
    from asra.planning import verify

    check_outputs([output], [*snapshot, scheme, *table.nodes])
    network, stated = table.read(snapshot), read_scheme_file(scheme)
    if faults := verify(network, stated):
        raise InputError(f"is not a sound scheme for this snapshot: {faults[0]}", str(scheme))
    exported = export_scheme(network, stated, format, disassociate_after=disassociate_after)
    write_output(output, exported.content)
    console = plain_console(stderr=True)
    for reason, count in Counter(move.reason for move in exported.skipped).most_common():
        console.print(f"warning: skipped ({count:,}): {reason}", soft_wrap=True)
