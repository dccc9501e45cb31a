"""One request with its retries, free of I/O so that the sync and the async client share it.

A flow is a generator. It yields a request, and is sent the response or the error that came in its place;
or it yields a pause in seconds, and ignores what it is sent.
"""

import random
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from asra.client.errors import ApiError, ClientError, UnreachableError
from asra.schema.problem import ProblemDetails

T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)
Answer: TypeAlias = httpx.Response | httpx.RequestError | None
Flow: TypeAlias = Generator[httpx.Request | float, Answer, T]

_WORTH_RETRYING = frozenset({408, 429, 502, 503, 504, 507})
_FIRST_PAUSE_S = 0.5
_LONGEST_PAUSE_S = 60.0


@dataclass(frozen=True)
class Exchange:
    """Makes requests of one service. Every route that the client uses is safe to repeat."""

    http: httpx.Client | httpx.AsyncClient
    timeout_s: float
    retries: int

    def send(
        self,
        method: str,
        path: str,
        query: Mapping[str, str | float | None] | None = None,
        *,
        body: bytes | None = None,
        parts: Sequence[tuple[str, tuple[str | None, bytes]]] | None = None,
        headers: Mapping[str, str] | None = None,
        wait_s: float = 0,
    ) -> Flow[httpx.Response]:
        """A successful response. `wait_s` asks the service to hold its answer until the job ends.

        The content is a `body` of JSON, or the `parts` of a form: each a field, a file's name and its bytes.
        """
        given = {**(query or {}), "wait": f"{wait_s:.3f}" if wait_s else None}
        request = self.http.build_request(
            method,
            path,
            params={name: value for name, value in given.items() if value is not None},
            content=body,
            files=parts,
            headers={**({"content-type": "application/json"} if body else {}), **(headers or {})},
            timeout=self.timeout_s + wait_s,
        )
        answer = yield request
        for retry in range(self.retries):
            if isinstance(answer, httpx.Response) and answer.status_code not in _WORTH_RETRYING:
                break
            yield _pause_s(answer, retry)
            answer = yield request
        if not isinstance(answer, httpx.Response):
            where = request.url.netloc.decode()
            raise UnreachableError(f"no answer from {where}: {str(answer) or repr(answer)}") from answer
        if not answer.is_success:
            raise ApiError(_problem(answer))
        return answer


def parse(model: type[M], response: httpx.Response) -> M:
    """Fields that a newer service has added are passed over."""
    try:
        return model.model_validate_json(response.content, extra="ignore")
    except ValidationError as error:
        raise ClientError(f"the answer to {response.url.path} is not a valid {model.__name__}") from error


def _pause_s(answer: Answer, retry: int) -> float:
    """What the service asked for, else twice the last; spread, so that clients do not return together."""
    asked = answer.headers.get("retry-after", "") if isinstance(answer, httpx.Response) else ""
    pause_s = float(asked) if asked.isdecimal() else _FIRST_PAUSE_S * 2.0 ** min(retry, 10)
    return min(pause_s, _LONGEST_PAUSE_S) * random.uniform(1, 1.25)


def _problem(response: httpx.Response) -> ProblemDetails:
    try:
        return parse(ProblemDetails, response)
    except ClientError:
        # A proxy in front of the service answers in its own way.
        return ProblemDetails(
            title=response.reason_phrase,
            status=response.status_code,
            detail=" ".join(response.text[:300].split()) or "the answer has no body",
            code="unexpected_answer",
        )
