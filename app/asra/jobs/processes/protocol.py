"""The messages between a supervisor and its child. Both ends are ours, so they are pickled."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Call(NamedTuple):
    """Run `task`. If `body_bytes` is set, that many raw bytes follow, and are the task's argument."""

    task: Callable[..., Any]
    body_bytes: int | None


class Cancel(NamedTuple):
    """Ask the running task to stop early."""


class Note(NamedTuple):
    """News from a task that is still running."""

    value: Any


class Returned(NamedTuple):
    value: Any


class Raised(NamedTuple):
    error: Exception


class ChildLostError(Exception):
    """The child `crashed`, `hung` or ran `out_of_memory`, and is gone. Another try may succeed."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(reason, detail)
        self.reason = reason
        self.detail = detail


class TaskBugError(Exception):
    """A task raised what it never should. `detail` may quote user data; `log_fields` never do."""

    def __init__(self, detail: str, log_fields: dict[str, Any]) -> None:
        super().__init__(detail, log_fields)
        self.detail = detail
        self.log_fields = log_fields
