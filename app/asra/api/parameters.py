"""Parameters that several routes share."""

from typing import Annotated

from fastapi import Path, Request
from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from starlette.convertors import PathConvertor, register_url_convertor

from asra.jobs.refusals import job_not_found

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


def log_job_id(request: Request, job_id: str) -> None:
    """Put the job's id on the request's log line."""
    request.scope["job_id"] = job_id
