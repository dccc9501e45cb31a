"""One warm solver process, replaced whenever it is lost."""

import contextlib
import logging
import threading
from typing import Any

from asra.jobs.processes.child import Child
from asra.jobs.processes.protocol import ChildLostError, TaskBugError
from asra.jobs.refusals import RefusalError, stopping
from asra.jobs.store.counters import count
from asra.jobs.store.database import Database
from asra.jobs.tasks.solving import COMPILING, load_solver
from asra.logs import log
from asra.metrics import WORKER_RESTARTS

COMPILING_NOTICE = "Compiling the solver's kernels (about a minute, once per install). Jobs are accepted."
_LOAD_TIMEOUT_S = 1800
_LOAD_TRIES = 3
# One at a time, so that the kernels compile once and the first solver is ready soonest.
_loading = threading.Lock()


class SolverProcess:
    def __init__(self, database: Database, memory_limit_mb: int | None, stop: threading.Event) -> None:
        self._database = database
        self._memory_limit_mb = memory_limit_mb
        self._stop = stop
        self._child: Child | None = None
        self.warm = False
        self.compiling = False

    def child(self) -> Child:
        """The running child, or a new one once it has loaded the solver.

        One that cannot load it is handed out cold in the end, so that jobs fail with the reason and do not
        wait for ever.
        """
        if self._child and self._child.alive:
            return self._child
        if self.warm:
            self._count_idle_crash()
        for _ in range(_LOAD_TRIES):
            if child := self._start_warm():
                return child
            if self._stop.wait(1):
                raise stopping()
        self._child = Child(self._memory_limit_mb)
        return self._child

    def forget_if_lost(self) -> None:
        """For after an attempt, which counts its own losses."""
        if self._child and not self._child.alive:
            self.close()

    def close(self) -> None:
        if self._child:
            self._child.kill()
        self._child, self.warm = None, False

    def _start_warm(self) -> Child | None:
        self.close()
        with _loading:
            self._watch_loading(None)
            self._child = Child(self._memory_limit_mb)
            try:
                self._child.call(load_solver, timeout_s=_LOAD_TIMEOUT_S, on_tick=self._watch_loading)
            except (ChildLostError, TaskBugError) as error:
                # No user data has reached this child, so the detail is safe to log.
                log("The solver could not be loaded", logging.ERROR, reason=error.detail)
                self.close()
                return None
            finally:
                self.compiling = False
        self.warm = True
        log("A solver is ready")
        return self._child

    def _watch_loading(self, note: Any) -> None:
        if self._stop.is_set():
            raise stopping()
        if note == COMPILING and not self.compiling:
            self.compiling = True
            log(COMPILING_NOTICE)

    def _count_idle_crash(self) -> None:
        log("An idle solver process was lost", logging.WARNING)
        with contextlib.suppress(RefusalError), self._database.write(durable=False) as connection:
            count(connection, WORKER_RESTARTS.add("crashed"))
