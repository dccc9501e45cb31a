"""`asra plan`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from asra.cli.files import STANDARD_STREAM, MeasurementFiles, check_outputs, write_output
from asra.cli.frontier import print_frontier
from asra.cli.progress import load_solver, plan_with_progress
from asra.cli.settings import settings_of
from asra.cli.summary import print_summary
from asra.cli.table_options import TableOptions, with_table_options
from asra.cli.terminal import plain_console
from asra.errors import InputError
from asra.schema.settings import Algorithm, Master

_INTERRUPTED = 130
_SETTINGS = "Settings, in place of the snapshot's"


def _setting(description: str) -> Any:
    return typer.Option(help=description, rich_help_panel=_SETTINGS)


@with_table_options
def plan(
    files: MeasurementFiles,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write the scheme as JSON. With -, print nothing else."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(help="Write the scheme as one self-contained web page.")
    ] = None,
    frontier: Annotated[
        bool,
        typer.Option("--frontier", help="Also plan with several limits on handovers, and show the gain."),
    ] = False,
    beta: Annotated[
        float | None, _setting("In Mbit/s: 0 is fair, more favours throughput, less the edge.")
    ] = None,
    max_handovers: Annotated[int | None, _setting("The most chosen handovers; by default no limit.")] = None,
    algorithm: Annotated[Algorithm | None, _setting("By default auto.")] = None,
    master: Annotated[Master | None, _setting("The solver of the Benders master; by default scip.")] = None,
    gap: Annotated[
        float | None, _setting("Stop at this proved gap; by default 1e-4. 0 asks for optimal.")
    ] = None,
    time_limit: Annotated[float | None, _setting("Seconds of solving; by default 10.")] = None,
    seed: Annotated[int | None, _setting("By default 0.")] = None,
    randomness: Annotated[int | None, _setting("A-ASRAO's k; by default 3.")] = None,
    certificate: Annotated[
        bool | None, _setting("Add the prices from which asra verify proves the bound again.")
    ] = None,
    *,
    table: TableOptions,
) -> None:
    """Plan a snapshot or measurement files, with no server. Ctrl-C keeps the best scheme so far."""
    from asra.planning import write_scheme
    from asra.planning.frontier import require_limits, trace_frontier

    check_outputs([output, report], [*files, *table.inputs])
    settings = settings_of(
        beta=beta,
        max_handovers=max_handovers,
        algorithm=algorithm,
        master=master,
        gap=gap,
        time_limit_s=time_limit,
        seed=seed,
        randomness=randomness,
        certificate=certificate,
    )
    snapshot = table.read(files).with_settings(settings)
    if frontier:
        require_limits(snapshot)
        if output == STANDARD_STREAM and not report:
            raise InputError("has nowhere to go with -o -; add --report, or write to a file", "--frontier")
    load_solver()
    scheme = plan_with_progress(snapshot)
    if output:
        write_output(output, write_scheme(scheme) + b"\n")
    points = trace_frontier(snapshot, scheme, plan_with_progress) if frontier else []
    if report:
        from asra.export.report import render_report

        title = snapshot.header.network or files[0].name
        write_output(report, render_report(snapshot, scheme, title=title, frontier=points).encode())
    if STANDARD_STREAM not in (output, report):
        print_summary(scheme, plain_console())
        print_frontier(scheme, points, plain_console())
    if not (output or report):
        print("To keep the whole scheme, add -o scheme.json or --report scheme.html.")
    if "cancelled" in (scheme.header.status, *(point.status for point in points)):
        raise typer.Exit(_INTERRUPTED)
