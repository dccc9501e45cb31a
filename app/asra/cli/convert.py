"""`asra convert`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from asra.cli.files import STANDARD_STREAM, MeasurementFiles, check_outputs, write_output
from asra.cli.summary import print_warnings
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import plain_console

if TYPE_CHECKING:
    from asra.ingest.reader import Found


@with_table_options
def convert(
    files: MeasurementFiles,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="Where to write the snapshot.")
    ] = STANDARD_STREAM,
    *,
    table: TableOptions,
) -> None:
    """Write measurement files as one JSON snapshot, ready to post, and say what they held."""
    from asra.snapshot import write_snapshot

    check_outputs([output], [*files, *table.inputs])
    found = table.find(files)
    write_output(output, write_snapshot(found.snapshot) + b"\n")
    console = plain_console(stderr=True)
    for label, text in _findings(found).items():
        console.print(f"{label + ':':<10}{text}", soft_wrap=True)
    print_warnings(found.snapshot.header.warnings, console)


def _findings(found: "Found") -> dict[str, str]:
    snapshot = found.snapshot
    time, is_ap, serving = snapshot.header.measured_at, snapshot.is_ap, snapshot.serving
    is_target = (snapshot.nodes.numbers("max_ues") != 0) & snapshot.nodes.flags("enabled")
    node, ue = snapshot.measurement_node, snapshot.measurement_ue
    movable = len(set(ue[is_target[node] & (node != serving[ue])].tolist()))
    nodes = {
        "base station": (~is_ap & is_target).sum(),
        "access point": (is_ap & is_target).sum(),
    }
    parts = [f"{count:,} {noun}{'s' * int(count != 1)}" for noun, count in nodes.items() if count]
    if closed := int((~is_target).sum()):
        parts.append(f"{closed:,} that no UE is sent to")
    return {
        "Format": ", ".join(found.formats),
        "Time": time.isoformat(" ", "seconds") if time else "none given; it will count as now",
        "UEs": f"{len(serving):,} ({(serving >= 0).sum():,} attached, {movable:,} with a node to move to)",
        "Nodes": f"{len(snapshot.nodes):,} ({', '.join(parts)})" if parts else "0",
        "Readings": f"{len(snapshot.measurements):,}",
    }
