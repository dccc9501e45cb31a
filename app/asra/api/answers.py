"""Successful answers."""

import re
from collections.abc import Mapping

from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel

from asra.jobs.packing import unpack, unpack_in_pieces

_JSON = "application/json"
_ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)
_INLINE_BYTES = 32 * 1024


def model_answer(model: BaseModel, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(model.model_dump_json(), status, headers, _JSON)


def stored_answer(request: Request, packed: bytes) -> Response:
    """A stored document, never parsed: as it is for a client that takes gzip, else unpacked on the way."""
    headers = {"Vary": "Accept-Encoding"}
    if _ACCEPTS_GZIP.search(request.headers.get("accept-encoding", "")):
        return Response(packed, headers=headers | {"Content-Encoding": "gzip"}, media_type=_JSON)
    if len(packed) <= _INLINE_BYTES:
        return Response(unpack(packed), headers=headers, media_type=_JSON)
    return StreamingResponse(unpack_in_pieces(packed), headers=headers, media_type=_JSON)
