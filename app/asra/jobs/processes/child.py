"""The supervisor's handle on one child process."""

import contextlib
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from typing import IO, Any, TypeVar

import psutil

from asra.jobs.processes.protocol import Call, Cancel, ChildLostError, Note, Raised, Returned
from asra.settings import MEGABYTE

T = TypeVar("T")

TICK_S = 0.25
_TRANSFER_STALL_S = 60
_ENTRY = "import sys; from asra.jobs.processes.inside import main; main(int(sys.argv[1]))"
# Linux kills a child when the *thread* that started it ends, so one lasting thread starts them all.
_spawner = ThreadPoolExecutor(1, thread_name_prefix="spawner")


class Child:
    """A fresh interpreter, never a fork. One thread at a time may use it."""

    def __init__(self, memory_limit_mb: int | None = None) -> None:
        self._memory_limit_mb = memory_limit_mb
        ours, theirs = socket.socketpair()
        with ours, theirs:
            for option in (socket.SO_SNDTIMEO, socket.SO_RCVTIMEO):
                ours.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", _TRANSFER_STALL_S, 0))
            self._process = _spawner.submit(_spawn, theirs.fileno()).result()
            self._connection = Connection(ours.detach())
        # Connection.poll would build a selector for every message.
        self._incoming = select.poll()
        self._incoming.register(self._connection, select.POLLIN)

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(
        self,
        task: Callable[..., T],
        *,
        timeout_s: float,
        body: IO[bytes] | None = None,
        on_tick: Callable[[Any], None] = lambda note: None,
    ) -> T:
        """Run `task()`, or `task(the bytes of body)`, in the child.

        `on_tick` gets the task's newest note every TICK_S. If it raises, the child is killed.
        """
        try:
            self._send(task, body)
            answer = self._await_answer(time.monotonic() + timeout_s, on_tick)
        except (EOFError, OSError):
            raise self._explain_loss() from None
        except BaseException:
            self.kill()
            raise
        if isinstance(answer, Raised):
            if isinstance(answer.error, ChildLostError):
                self.kill()
            raise answer.error
        value: T = answer.value
        return value

    def cancel(self) -> None:
        self._connection.send(Cancel())

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._connection.close()

    def _send(self, task: Callable[..., Any], body: IO[bytes] | None) -> None:
        self._connection.send(Call(task, None if body is None else body.seek(0, os.SEEK_END)))
        if body is not None:
            body.seek(0)
            while chunk := body.read(MEGABYTE):
                self._connection.send_bytes(chunk)

    def _await_answer(self, deadline: float, on_tick: Callable[[Any], None]) -> Returned | Raised:
        note = None
        next_tick = time.monotonic() + TICK_S
        while True:
            if self._incoming.poll(1000 * max(0, next_tick - time.monotonic())):
                message: Note | Returned | Raised = self._connection.recv()
                if not isinstance(message, Note):
                    return message
                note = message.value
            if time.monotonic() >= next_tick:
                self._check_limits(deadline)
                on_tick(note)
                next_tick = time.monotonic() + TICK_S

    def _check_limits(self, deadline: float) -> None:
        if time.monotonic() > deadline:
            raise ChildLostError("hung", "The process did not answer in time.")
        if limit := self._memory_limit_mb:
            with contextlib.suppress(psutil.Error):
                if psutil.Process(self._process.pid).memory_info().rss > limit * MEGABYTE:
                    raise ChildLostError("out_of_memory", f"The process needed more than {limit} MB.")

    def _explain_loss(self) -> ChildLostError:
        try:
            code = self._process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            return ChildLostError("hung", "The process stopped reading and writing.")
        finally:
            self.kill()
        if code == -signal.SIGKILL:
            return ChildLostError("crashed", "The process was killed, perhaps for want of memory.")
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        return ChildLostError("crashed", f"The process crashed ({cause}).")


def _spawn(descriptor: int) -> subprocess.Popen[bytes]:
    # In its own session, a Ctrl-C meant for the service does not reach the child.
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _ENTRY, str(descriptor)],
        pass_fds=[descriptor],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
