"""Structured logs. UE ids are personal data, so no message may hold user input or an exception's text."""

import json
import logging
import sys
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from asra.settings import Settings, misspelt_settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_logger = logging.getLogger("asra")
_logger.addHandler(logging.NullHandler())


def log(message: str, level: int = logging.INFO, **fields: object) -> None:
    """Write one event. Fields that are None are left out."""
    _logger.log(level, message, extra={"fields": fields})


def describe_failure(error: BaseException) -> dict[str, Any]:
    """Log fields that locate an exception without quoting it."""
    frames = traceback.extract_tb(error.__traceback__)
    return {
        "exception": type(error).__name__,
        "stack": [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames[-12:]],
    }


class _Formatter(logging.Formatter):
    def __init__(self, *, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        fields = {"request_id": request_id.get(), **getattr(record, "fields", {})}
        if record.exc_info and record.exc_info[1]:
            fields |= describe_failure(record.exc_info[1])
        fields = {name: value for name, value in fields.items() if value is not None}
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        level, message = record.levelname.lower(), record.getMessage().strip()
        if self._as_json:
            return json.dumps({"time": time, "level": level, "message": message, **fields}, default=str)
        return " ".join([time, f"{level:7}", message, *(f"{name}={value}" for name, value in fields.items())])


def configure_logs(settings: Settings) -> None:
    """Send every log to standard error: as text on a terminal, else as one JSON object a line."""
    as_json = settings.log_format == "json" or (settings.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json=as_json))
    # Libraries log URLs and SQL below the warning level.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    _logger.setLevel(settings.log_level.upper())
    for given, meant in misspelt_settings().items():
        log(f"{given} is not a setting of the service. Did you mean {meant}?", logging.WARNING)
