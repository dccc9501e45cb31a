"""Solve a model on a thread of its own, so that the caller can keep to its clock whatever the solver does."""

from concurrent.futures import ThreadPoolExecutor, wait

from utmax.benders.mip.cp_sat import CpSatBackend
from utmax.benders.mip.linear import LinearBackend
from utmax.benders.mip.model import NO_ANSWER, Answer, Backend, Model
from utmax.model.options import Options
from utmax.state.clock import POLL_S, Clock

_GRACE_S = 0.1


def solve_model(model: Model, options: Options, clock: Clock, *, relaxed: bool = False) -> Answer:
    """The answer of the chosen master, or of GLOP if `relaxed`, before the time is up."""
    started: list[Backend] = []

    def work() -> Answer:
        use_cp_sat = options.master == "cp-sat" and not relaxed
        started.append(CpSatBackend(model) if use_cp_sat else LinearBackend(model, relaxed=relaxed))
        return NO_ANSWER if clock.is_up() else started[0].solve(clock.remaining_s)

    pool = ThreadPoolExecutor(1, "utmax-master")
    future = pool.submit(work)
    pool.shutdown(wait=False)
    try:
        while not clock.is_up() and not wait([future], POLL_S).done:
            pass
    finally:
        if started and not future.done():
            started[0].interrupt()
    return future.result() if wait([future], _GRACE_S).done else NO_ANSWER
