"""Parameters that several routes share."""

from typing import Annotated

from fastapi import Depends, Path, Request
from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from starlette.convertors import PathConvertor, register_url_convertor

from asra.api.gateway import gateway_of
from asra.jobs.refusals import job_not_found
from asra.schema.snapshot import NetworkName

MAX_WAIT_S = 300


class _TextConvertor(PathConvertor):
    """An id may hold anything, slashes and line breaks too."""

    regex = r"[\s\S]+"


register_url_convertor("text", _TextConvertor())


class StrictQuery(BaseModel):
    """A misspelt parameter is an error: ignoring it would list the wrong jobs, or start one."""

    model_config = ConfigDict(extra="forbid")


def _could_be_job(job_id: str) -> str:
    if not (job_id.isascii() and job_id.isalnum()):
        raise job_not_found()
    return job_id


JobId = Annotated[str, AfterValidator(_could_be_job), Path(description="The job's `id`.")]
WaitSeconds = Annotated[
    float,
    Field(ge=0, allow_inf_nan=False, description=f"Seconds to wait for the job to end; cut to {MAX_WAIT_S}."),
    AfterValidator(lambda seconds: min(seconds, MAX_WAIT_S)),
]


class WaitQuery(StrictQuery):
    wait: WaitSeconds = 0


class PageQuery(StrictQuery):
    limit: int = Field(default=50, ge=1, le=1000)
    cursor: str | None = Field(default=None, pattern=r"^[0-9]{1,18}$", description="A `next_cursor`.")


async def _reached(request: Request, network: NetworkName) -> str:
    gateway_of(request).require_reach(network)
    return network


ReachedNetwork = Annotated[str, Depends(_reached)]
"""The network in the path, if the caller's key reaches it."""
