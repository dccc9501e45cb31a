"""Receive a body in bounded memory, without looking inside it."""

import contextlib
from collections.abc import AsyncIterator
from tempfile import SpooledTemporaryFile

from fastapi import Request
from starlette.requests import ClientDisconnect

from asra.api.gateway import gateway_of
from asra.errors import MalformedError, TooLargeError, UnsupportedFormatError
from asra.jobs.refusals import disk_full
from asra.jobs.submission import Upload
from asra.jobs.tasks.intake import MULTIPART
from asra.settings import MEGABYTE

# The last two are what clients send when their user names no type.
_JSON_TYPES = ("application/json", "", "application/x-www-form-urlencoded")
_GZIP_TYPES = ("application/gzip", "application/x-gzip", "application/octet-stream")
_GZIP_MAGIC = b"\x1f\x8b"


@contextlib.asynccontextmanager
async def receive(request: Request, *, snapshot: bool) -> AsyncIterator[Upload]:
    """Any body may be plain JSON. A `snapshot` may also be gzipped, or multipart."""
    gateway = gateway_of(request)
    limit = gateway.service.settings.max_body_bytes
    said_gzip = _check_format(request, snapshot=snapshot)
    _check_size(int(request.headers.get("content-length", 0)), limit)
    # The file has no name, so nothing is left behind however the service ends.
    with SpooledTemporaryFile(MEGABYTE, buffering=0, dir=str(gateway.service.scratch_dir)) as file:
        size = 0
        try:
            async for chunk in request.stream():
                size += len(chunk)
                _check_size(size, limit)
                if size <= MEGABYTE:
                    file.write(chunk)
                else:
                    await gateway.run(lambda: file.write(chunk))  # noqa: B023
        except ClientDisconnect:
            raise MalformedError("the client hung up before its end", "body") from None
        except OSError as error:
            raise disk_full() from error
        if file.tell() != size:
            raise disk_full()
        file.seek(0)
        if said_gzip and file.read(2) != _GZIP_MAGIC:
            raise MalformedError("says gzip, but the body is not", "Content-Encoding")
        yield Upload(file, size, request.headers.get("content-type", ""))


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"is over this service's limit of {limit / MEGABYTE:g} MB", "body")


def _check_format(request: Request, *, snapshot: bool) -> bool:
    """Returns whether the body is said to be gzipped."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type not in (*_JSON_TYPES, *((*_GZIP_TYPES, MULTIPART) if snapshot else ())):
        advice = f", or files as {MULTIPART}" if snapshot else ""
        raise UnsupportedFormatError(f"send application/json{advice}", "Content-Type")
    encoding = request.headers.get("content-encoding", "identity").strip().lower()
    if encoding == "gzip" and snapshot and media_type != MULTIPART:
        return True
    if encoding != "identity":
        advice = "only a JSON snapshot may be encoded, as gzip; uploaded files may each be gzipped"
        raise UnsupportedFormatError(advice, "Content-Encoding")
    return False
