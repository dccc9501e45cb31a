"""The solver's two entry points. They load the compiler and OR-Tools only when first called."""

import threading
from collections.abc import Callable

from utmax.model.options import Options
from utmax.model.precheck import check
from utmax.model.problem import Problem
from utmax.model.result import Result, TracePoint
from utmax.state.clock import Cancel

_warming = threading.Lock()
_warm = threading.Event()


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Load the kernels. The first time after an install they are compiled, after a call to `on_compile`."""
    with _warming:
        if not _warm.is_set():
            from utmax.warming import load_kernels

            load_kernels(on_compile)
            _warm.set()


def solve(
    problem: Problem,
    options: Options | None = None,
    *,
    on_progress: Callable[[TracePoint], None] | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """The best scheme found within the time limit, or until `cancel.is_set()`, with a bound on every other.

    The time limit starts once the kernels are loaded. Raises what `check` does.
    """
    options = options or Options()
    check(problem, options)
    warm_up()
    from utmax.algorithms.dispatch import run_algorithm

    return run_algorithm(problem, options, on_progress, cancel)
