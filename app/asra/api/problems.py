"""Every error as RFC 9457 problem+json."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from asra.errors import InputError, MalformedError, TooLargeError, UnknownUeError, UnsupportedFormatError
from asra.jobs.refusals import RefusalError
from asra.logs import request_id
from asra.schema.problem import ProblemDetails

MEDIA_TYPE = "application/problem+json"
STATUS_BY_CODE = {
    "malformed": 400,
    "unauthorized": 401,
    "cross_site": 403,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "stalled": 408,
    "no_scheme": 409,
    "what_if": 409,
    "too_large": 413,
    "unsupported_format": 415,
    "invalid_input": 422,
    "idempotency_key_reused": 422,
    "queue_full": 429,
    "internal": 500,
    "compiling": 503,
    "not_ready": 503,
    "stopping": 503,
    "store_unavailable": 503,
    "reader_lost": 503,
    "no_evaluation": 503,
    "disk_full": 507,
}
_CODE_BY_ERROR = {
    MalformedError: "malformed",
    TooLargeError: "too_large",
    UnsupportedFormatError: "unsupported_format",
    UnknownUeError: "not_found",
}
_RETRY_AFTER_S = {429: 1, 503: 1, 507: 30}


def problem(code: str, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    status = STATUS_BY_CODE[code]
    body = ProblemDetails(
        title=HTTPStatus(status).phrase,
        status=status,
        # JSON input can hold half a surrogate pair, which UTF-8 cannot.
        detail=detail.encode(errors="backslashreplace").decode(),
        code=code,
        request_id=request_id.get(),
    )
    response = Response(body.model_dump_json(), status, headers, MEDIA_TYPE)
    if status in _RETRY_AFTER_S:
        response.headers["Retry-After"] = str(_RETRY_AFTER_S[status])
    if status == 408:
        response.headers["Connection"] = "close"
    if status == 401:
        # Basic makes a browser ask for the key.
        for scheme in ("Bearer", "Basic"):
            response.headers.append("WWW-Authenticate", f'{scheme} realm="asra"')
    return response


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """A route's `responses`, for the problems that it can answer with."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDetails"}}}
    return {
        status: {
            "description": ", ".join(f"`{code}`" for code, its in STATUS_BY_CODE.items() if its == status),
            "content": content,
        }
        for status in statuses
    }


def answer_errors_as_problems(app: FastAPI) -> None:
    @app.exception_handler(RefusalError)
    async def refused(_: Request, error: RefusalError) -> Response:
        return problem(error.code, error.detail)

    @app.exception_handler(InputError)
    async def bad_input(_: Request, error: InputError) -> Response:
        codes = (code for kind, code in _CODE_BY_ERROR.items() if isinstance(error, kind))
        return problem(next(codes, "invalid_input"), str(error))

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(_: Request, error: RequestValidationError) -> Response:
        fault = error.errors()[0]
        return problem("invalid_input", f"{' '.join(map(str, fault['loc']))}: {fault['msg']}")

    @app.exception_handler(HTTPException)
    async def no_route(request: Request, error: HTTPException) -> Response:
        detail = f"{error.detail}. The routes are listed at /docs."
        if error.status_code != 405:
            return problem("not_found", detail)
        # Starlette names only the method of the path's first route.
        path = getattr(request.scope.get("route"), "path_format", None)
        allowed = ", ".join(sorted(app.openapi()["paths"].get(path, ["get"]))).upper()
        return problem("method_not_allowed", detail, {"Allow": allowed})
