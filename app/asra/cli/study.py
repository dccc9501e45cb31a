"""`asra study`."""

from pathlib import Path
from typing import Annotated

import typer

from asra.cli.files import check_outputs, write_output
from asra.cli.progress import load_solver
from asra.cli.terminal import plain_console
from asra.errors import InputError

_FULL, _QUICK = 100, 4


def study(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")] = Path("study"),
    quick: Annotated[bool, typer.Option("--quick", help=f"Only {_QUICK} topologies a point.")] = False,
    topologies: Annotated[
        int | None, typer.Option(min=2, help="Topologies a point.", show_default=str(_FULL))
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same study, but for times.")] = 0,
    beta: Annotated[float, typer.Option(help="The β of Figures 2 to 4, in Mbit/s, from -0.5 to 100.")] = 0.0,
) -> None:
    """Run the paper's study again: Figures 2 to 9, their data, and a verdict on each of its claims."""
    from rich.progress import Progress, TimeElapsedColumn

    from asra.simulation.study.claims import judge
    from asra.simulation.study.report import claim_cells, render_files
    from asra.simulation.study.runner import run_study
    from asra.simulation.study.trials import has_branch_and_bound

    if quick and topologies:
        raise InputError("give --quick or --topologies, not both")
    if not -0.5 <= beta <= 100:
        # P1 serves everyone, and a lower β is a floor on the rate that the scenario cannot always give.
        raise InputError(f"must be from -0.5 to 100, not {beta:g}", "--beta")
    _make_folder(output)
    messages = plain_console(stderr=True)
    if not has_branch_and_bound():
        messages.print("warning: B&B is left out. It needs pyscipopt, which the `study` extra installs.")
    load_solver()
    count = topologies or (_QUICK if quick else _FULL)
    with Progress(*Progress.get_default_columns(), TimeElapsedColumn(), console=messages) as progress:
        bar = progress.add_task(f"{count} topologies a point", total=None)
        results = run_study(
            count,
            seed=seed,
            beta_mbps=beta,
            on_progress=lambda done, total: progress.update(bar, completed=done, total=total),
        )
    findings = judge(results)
    for name, content in render_files(results, findings):
        write_output(output / name, content)

    for finding in findings:
        claim, measure, result, threshold, verdict = claim_cells(finding)
        print(f"{claim}: {verdict}\n    {measure}: {result}; must exceed {threshold}")
    for doubt in results.doubts():
        messages.print(f"warning: {doubt}")
    if count < _FULL:
        messages.print(
            f"warning: {count} topologies are fewer than the paper's {_FULL}: trust verdicts less."
        )
    print(f"The figures, their data and these verdicts are in {output}")


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {error.strerror}", str(folder)) from None
    check_outputs([folder / "claims.md"])
