"""The `asra` command."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from asra.cli.terminal import printable
from asra.errors import InputError, UnsupportedMachineError
from asra.machine import refusing_unsupported_machines

_BAD_INPUT = 2
_START_SOLVER_PROCESSES = {"serve", "worker"}

# In the order of the help. Each is the function of that name in the module of that name.
_COMMANDS = (
    "demo",
    "plan",
    "convert",
    "verify",
    "compare",
    "export",
    "offsets",
    "steer",
    "serve",
    "worker",
    "simulate",
    "loop",
    "study",
    "compile",
)


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A redirected output on Windows, or an old locale, has no β and may lack the letters of an id.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with refusing_unsupported_machines():
            if _START_SOLVER_PROCESSES.intersection(arguments[:1]):
                # A child that cannot load it would only crash at its first file.
                import_module("polars")
            _app_for(arguments)(arguments, prog_name="asra")
    except (InputError, UnsupportedMachineError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(_BAD_INPUT)


def _app_for(arguments: Sequence[str]) -> typer.Typer:
    """Imports only the command that is asked for, or all of them for the help."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in [name for name in arguments[:1] if name in _COMMANDS] or _COMMANDS:
        app.command(name)(getattr(import_module(f"asra.cli.{name}"), name))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"asra {version('asra-planner')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Plan which cell or access point serves each device, with a proof of how near the best the plan is."""
