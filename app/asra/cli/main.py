"""The `asra` command."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from asra.cli.compile import compile_kernels
from asra.cli.convert import convert
from asra.cli.plan import plan
from asra.cli.simulate import simulate
from asra.cli.terminal import printable
from asra.cli.verify import verify
from asra.errors import InputError

_BAD_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(plan)
app.command()(convert)
app.command()(verify)
app.command()(simulate)
app.command("compile")(compile_kernels)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"asra {version('asra-planner')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Plan which cell or access point serves each device, with a proof of how near the best the plan is."""


def main(arguments: Sequence[str] | None = None) -> None:
    try:
        app(arguments, prog_name="asra")
    except InputError as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
