"""What the user sees while the solver compiles and runs. All of it goes to standard error."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from asra.cli.terminal import plain_console

if TYPE_CHECKING:
    from asra.planning import SchemeTables
    from asra.snapshot import SnapshotTables
    from utmax import TracePoint

T = TypeVar("T")

_REDRAW_S = 0.2
_LOG_LINE_S = 2.0


def load_solver() -> None:
    from asra.planning import warm_up

    message = "Compiling the solver. This takes about a minute, once after installing."
    warm_up(on_compile=lambda: plain_console(stderr=True).print(message))


def plan_with_progress(snapshot: "SnapshotTables") -> "SchemeTables":
    """Plan, showing the bounds as they close. Ctrl-C stops the solver, which keeps its best scheme."""
    from asra.planning import plan

    trace: list[TracePoint] = []
    return run_with_progress(
        lambda cancel: plan(snapshot, on_progress=trace.append, cancel=cancel),
        lambda seconds, stopping: _describe(seconds, trace, stopping=stopping),
    )


def run_with_progress(work: Callable[[threading.Event], T], describe: Callable[[float, bool], str]) -> T:
    """`work` gets the event that Ctrl-C sets; `describe` gets the seconds so far, and whether it is set."""
    console, started = plain_console(stderr=True), time.monotonic()
    # Python runs signal handlers only in the main thread, so that must stay out of native code.
    with _cancel_on_interrupt() as cancel, ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, cancel)

        def state() -> str:
            return describe(time.monotonic() - started, cancel.is_set())

        if console.is_terminal:
            spinner = Spinner("dots")
            with Live(console=console, transient=True, auto_refresh=False) as live:
                while wait([future], _REDRAW_S).not_done:
                    spinner.update(text=Text(state()))
                    live.update(spinner, refresh=True)
        while wait([future], _LOG_LINE_S).not_done:
            console.print(state(), soft_wrap=True)
        return future.result()


@contextmanager
def _cancel_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, and a second ends the process."""
    cancel = threading.Event()

    def interrupt(*_: object) -> None:
        cancel.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, previous)


def _describe(seconds: float, trace: list["TracePoint"], *, stopping: bool) -> str:
    parts = [f"{'Stopping' if stopping else 'Solving'}: {seconds:.1f} s"]
    if trace:
        last = trace[-1]
        figures = (
            ("utility", last.lower_bound, ",.3f"),
            ("bound", last.upper_bound, ",.3f"),
            ("gap", last.gap, ".1e"),
        )
        parts += [
            last.phase,
            *(f"{name} {value:{form}}" for name, value, form in figures if value is not None),
        ]
    return ", ".join(parts)
