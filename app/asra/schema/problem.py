"""An HTTP error, as RFC 9457 `application/problem+json`."""

from pydantic import BaseModel, Field


class ProblemDetails(BaseModel):
    """Why a request was refused."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="For people: names the field, UE or row at fault.")
    code: str = Field(description="For programs, such as `invalid_input`, `queue_full` or `no_scheme`.")
    request_id: str | None = Field(default=None, description="Finds this request in the service's log.")
