"""The service that `asra demo`, `loop` and `steer` talk to."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from asra.cli.terminal import plain_console, printable
from asra.errors import InputError

if TYPE_CHECKING:
    import httpx

    from asra.client import Client

_SERVICE_FAILED = 1
_USUAL_START_S = 5
_PATIENCE_S = 900


@contextmanager
def connect(
    url: str | None = None, api_key: str | None = None, *, data_dir: Path | None = None, retries: int = 5
) -> Iterator[tuple[str, "Client"]]:
    """A URL and a client for it. With no `url`, a private service runs for the length of the block.

    SIGTERM acts as Ctrl-C does, so that the block is always left in good order.
    """
    from asra.client import ClientError

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _remote(url, api_key, retries) if url else _local(data_dir, retries) as connection:
            yield connection
    except ClientError as error:
        plain_console(stderr=True).print(f"error: {printable(str(error))}", soft_wrap=True)
        raise typer.Exit(_SERVICE_FAILED) from None
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextmanager
def _remote(url: str, api_key: str | None, retries: int) -> Iterator[tuple[str, "Client"]]:
    from asra.client import Client

    try:
        client = Client(url, api_key=api_key, retries=retries)
    except ValueError as error:
        raise InputError(str(error)) from None
    with client:
        yield url, client


@contextmanager
def _local(data_dir: Path | None, retries: int) -> Iterator[tuple[str, "Client"]]:
    import httpx

    from asra.api.local import local_service
    from asra.client import Client
    from asra.settings import StartupError

    # A proxy named in the environment cannot reach this machine's loopback.
    http = httpx.Client(trust_env=False, timeout=_PATIENCE_S)
    try:
        with local_service(data_dir) as url, Client(url, retries=retries, http=http) as client:
            _await_solver(http)
            yield url, client
    except StartupError as error:
        raise InputError(str(error)) from None


def _await_solver(http: "httpx.Client") -> None:
    from asra.client import ClientError

    started_s, told = time.monotonic(), False
    while not (answer := http.get("readyz")).is_success:
        waited_s = time.monotonic() - started_s
        if waited_s > _PATIENCE_S:
            raise ClientError(f"the service did not become ready: {answer.json()['detail']}")
        if waited_s > _USUAL_START_S and not told:
            plain_console(stderr=True).print(
                "Starting the solver. Its first run compiles it, for about a minute."
            )
            told = True
        time.sleep(0.1)
