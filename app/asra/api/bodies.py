"""Bodies in and out, in bounded memory. The service itself looks inside neither a snapshot nor a scheme."""

import asyncio
import contextlib
import gzip
import io
import re
from collections.abc import AsyncIterator, Iterator, Mapping
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO

from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel
from starlette.requests import ClientDisconnect

from asra.api.gateway import gateway_of
from asra.errors import MalformedError, TooLargeError, UnsupportedFormatError
from asra.jobs.refusals import RefusalError, disk_full
from asra.jobs.tasks.intake import MULTIPART
from asra.settings import MEGABYTE

_JSON = "application/json"
# The last two are what clients send when their user names no type.
_JSON_TYPES = (_JSON, "", "application/x-www-form-urlencoded")
_GZIP_TYPES = ("application/gzip", "application/x-gzip", "application/octet-stream")
_GZIP_MAGIC = b"\x1f\x8b"
_ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)
_INLINE_BYTES = 32 * 1024


@contextlib.asynccontextmanager
async def receive(request: Request, *, snapshot: bool) -> AsyncIterator[tuple[IO[bytes], int]]:
    """The body as a file, and its size. It is plain JSON; a `snapshot` may also be gzipped, or multipart."""
    gateway = gateway_of(request)
    limit, stall_s = gateway.service.settings.max_body_bytes, gateway.service.settings.stall_timeout_s
    said_gzip = _check_format(request, snapshot=snapshot)
    _check_size(int(request.headers.get("content-length", 0)), limit)
    # The file has no name, so nothing is left behind however the service ends.
    with SpooledTemporaryFile(MEGABYTE, buffering=0, dir=str(gateway.service.scratch_dir)) as file:
        size, chunks = 0, request.stream()
        try:
            while True:
                async with asyncio.timeout(stall_s):
                    chunk = await anext(chunks, None)
                if chunk is None:
                    break
                size += len(chunk)
                _check_size(size, limit)
                if size <= MEGABYTE:
                    file.write(chunk)
                else:
                    await gateway.run(partial(file.write, chunk))
        except ClientDisconnect:
            raise MalformedError("the client hung up before its end", "body") from None
        except TimeoutError:
            raise RefusalError("stalled", f"No byte of the body came for {stall_s:g} s.") from None
        except OSError as error:
            raise disk_full() from error
        if file.tell() != size:
            raise disk_full()
        file.seek(0)
        if said_gzip and file.read(2) != _GZIP_MAGIC:
            raise MalformedError("says gzip, but the body is not", "Content-Encoding")
        yield file, size


def model_answer(model: BaseModel, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(model.model_dump_json(), status, headers, _JSON)


def stored_answer(request: Request, packed: bytes) -> Response:
    """A stored document: as it is for a client that takes gzip, else unpacked on the way."""
    headers = {"Vary": "Accept-Encoding"}
    if _ACCEPTS_GZIP.search(request.headers.get("accept-encoding", "")):
        return Response(packed, headers=headers | {"Content-Encoding": "gzip"}, media_type=_JSON)
    if len(packed) <= _INLINE_BYTES:
        return Response(gzip.decompress(packed), headers=headers, media_type=_JSON)
    return StreamingResponse(_unpack_in_pieces(packed), headers=headers, media_type=_JSON)


def _unpack_in_pieces(packed: bytes) -> Iterator[bytes]:
    with gzip.open(io.BytesIO(packed)) as document:
        while piece := document.read(MEGABYTE):
            yield piece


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
