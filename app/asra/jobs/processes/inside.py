"""A child's own side: run one task at a time, and die with the supervisor."""

import contextlib
import ctypes
import io
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from asra.errors import InputError
from asra.jobs.processes.protocol import Cancel, ChildLostError, Note, Raised, Returned, TaskBugError
from asra.logs import describe_failure

_PR_SET_PDEATHSIG = 1

cancelled = threading.Event()
"""Set when the supervisor asks the running task to stop."""

_sending = threading.Lock()
_supervisor: Connection


def note(value: object) -> None:
    """Tell the supervisor how the running task is doing."""
    _send(Note(value))


def main(descriptor: int) -> None:
    global _supervisor
    _supervisor = Connection(descriptor)
    _bind_to_supervisor()
    tasks: SimpleQueue[Callable[[], Any]] = SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    while True:
        _send(_run(tasks.get()))


def _bind_to_supervisor() -> None:
    # systemd signals every process of a service, but only the supervisor knows when to stop.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if sys.platform == "linux":
        # The listener also exits when the socket closes, but native code can keep it from running.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with contextlib.suppress(OSError):
            # When memory runs out, the kernel should take a child and spare the service.
            Path("/proc/self/oom_score_adj").write_text("1000")


def _listen(tasks: SimpleQueue[Callable[[], Any]]) -> None:
    try:
        while True:
            message = _supervisor.recv()
            if isinstance(message, Cancel):
                cancelled.set()
                continue
            cancelled.clear()
            task, size = message
            tasks.put(task if size is None else partial(task, _receive_body(size)))
            del message, task
    except (EOFError, OSError):
        pass
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _receive_body(size: int) -> bytes:
    body = io.BytesIO()
    while body.tell() < size:
        body.write(_supervisor.recv_bytes())
    return body.getvalue()


def _run(task: Callable[[], Any]) -> Returned | Raised:
    try:
        return Returned(task())
    except InputError as error:
        return Raised(error)
    except MemoryError:
        return Raised(ChildLostError("out_of_memory", "The process ran out of memory."))
    except BaseException as error:  # A panic in a Rust library is no Exception.
        return Raised(TaskBugError(f"{type(error).__name__}: {error}"[:500], describe_failure(error)))


def _send(message: Note | Returned | Raised) -> None:
    with _sending:
        try:
            _supervisor.send(message)
        except OSError:
            os._exit(1)
