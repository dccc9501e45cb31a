"""What runs in a method's own process. It loads `utmax` late, since that may be another checkout's."""

import math
import pkgutil
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.solver.answer import Answer, gap_of

_REPEATS, _ENOUGH_S = 5, 1.0


def use_checkout(checkout: Path | None) -> None:
    if checkout:
        sys.path.insert(0, str(checkout / "solver"))


def median_run(solve: Callable[[Any], Answer], arrays: dict[str, Any]) -> Answer:
    """Quick solves are repeated. Each gets a new problem, with nothing derived from it yet."""
    from utmax import Problem

    answers = [solve(Problem(**arrays))]
    enough_at = time.perf_counter() + _ENOUGH_S - answers[0].seconds
    while len(answers) < _REPEATS and time.perf_counter() < enough_at:
        answers.append(solve(Problem(**arrays)))
    return sorted(answers, key=lambda answer: answer.seconds)[(len(answers) - 1) // 2]


def solve_by_product(options: dict[str, Any], problem: Any) -> Answer:
    import utmax

    utmax.warm_up()
    result = utmax.solve(problem, utmax.Options(**options))
    served = result.link != -1
    answer = Answer(
        result.solve_seconds,
        result.utility,
        result.gap,
        result.status,
        result.phase_seconds,
        result.served_weight,
        result.served_weight_bound,
        moved_share=(served & (problem.serving_node != -1) & (result.node != problem.serving_node)).mean(),
        peak_gb=_peak_gb(),
    )
    if not options.get("certificate") or result.ue_prices is None:
        return answer
    from asra.planning.checker import proved_bound

    started = time.perf_counter()
    bound = proved_bound(problem, served, result.ue_prices, result.handover_price)
    return answer._replace(
        checked_gap=gap_of(result.utility, bound, result.served_weight),
        checking_seconds=time.perf_counter() - started,
    )


def solve_by_peer(function: str, problem: Any) -> Answer:
    return pkgutil.resolve_name(f"benchmarks.solver.peers.{function}")(problem)


def _peak_gb() -> float:
    """Of this process, on Linux. `ru_maxrss` would count what its parent held when it started."""
    status = Path("/proc/self/status")
    peak = status.exists() and re.search(r"VmHWM:\s*(\d+) kB", status.read_text())
    return int(peak[1]) * 1024 / 1e9 if peak else math.nan
