"""The service that `asra demo` and `asra loop` talk to."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import typer

from asra.cli.terminal import plain_console, printable
from asra.errors import InputError

if TYPE_CHECKING:
    from asra.client import Client

_SERVICE_FAILED = 1


@contextmanager
def connect(url: str | None = None, api_key: str | None = None) -> Iterator[tuple[str, "Client"]]:
    """A URL and a client for it. With no `url`, a private service runs for the length of the block.

    SIGTERM acts as Ctrl-C does, so that the block is always left in good order.
    """
    from asra.client import ClientError

    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _remote(url, api_key) if url else _local() as connection:
            yield connection
    except ClientError as error:
        plain_console(stderr=True).print(f"error: {printable(str(error))}", soft_wrap=True)
        raise typer.Exit(_SERVICE_FAILED) from None
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextmanager
def _remote(url: str, api_key: str | None) -> Iterator[tuple[str, "Client"]]:
    from asra.client import Client

    try:
        client = Client(url, api_key=api_key)
    except ValueError as error:
        raise InputError(str(error)) from None
    with client:
        yield url, client


@contextmanager
def _local() -> Iterator[tuple[str, "Client"]]:
    import httpx

    from asra.api.local import local_service
    from asra.cli.progress import load_solver
    from asra.client import Client

    # Here, and not in the service's child, so that a first run says why it is slow.
    load_solver()
    # A proxy named in the environment cannot reach this machine's loopback.
    with local_service() as url, Client(url, http=httpx.Client(trust_env=False)) as client:
        yield url, client
