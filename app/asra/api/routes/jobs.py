"""Follow, stop and remove jobs."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from asra.api.answers import model_answer, stored_answer
from asra.api.gateway import gateway_of
from asra.api.parameters import JobId, StrictQuery, WaitQuery
from asra.api.problems import documented
from asra.jobs.store import endings, reading
from asra.schema import Job, JobPage, Snapshot
from asra.schema.job import JobState
from asra.schema.snapshot import NetworkName

router = APIRouter(tags=["Jobs"])


class ListQuery(StrictQuery):
    network: NetworkName | None = None
    state: JobState | None = None
    limit: int = Field(default=50, ge=1, le=1000)
    cursor: str | None = Field(default=None, pattern=r"^[0-9]{1,18}$", description="A `next_cursor`.")


@router.get("/v1/jobs", response_model=JobPage)
async def list_jobs(request: Request, query: Annotated[ListQuery, Query()]) -> Response:
    """List jobs, newest first."""
    return model_answer(await gateway_of(request).read(partial(reading.list_jobs, **dict(query))))


@router.get("/v1/jobs/{id}", response_model=Job, responses=documented(404))
async def get_job(request: Request, id: JobId, query: Annotated[WaitQuery, Query()]) -> Response:
    """The job's state, with its live bounds while it runs."""
    return model_answer(await gateway_of(request).job(id, query.wait))


@router.get("/v1/jobs/{id}/snapshot", response_model=Snapshot, responses=documented(404))
async def get_snapshot(request: Request, id: JobId) -> Response:
    """The snapshot as it was understood, in JSON whatever was uploaded. `asra verify` takes it."""
    return stored_answer(request, await gateway_of(request).document(id, "snapshot"))


@router.post("/v1/jobs/{id}/cancel", response_model=Job, responses=documented(403, 404, 507))
async def cancel_job(request: Request, id: JobId, query: Annotated[WaitQuery, Query()]) -> Response:
    """Stop the job. A running one ends soon after, and keeps its best scheme. An ended one stays as it is."""
    gateway = gateway_of(request)
    gateway.service.jobs_ended(await gateway.write(partial(endings.cancel, job_id=id)))
    return model_answer(await gateway.job(id, query.wait))


@router.delete("/v1/jobs/{id}", status_code=204, responses=documented(403, 404, 507))
async def delete_job(request: Request, id: JobId) -> Response:
    """Remove the job with its snapshot and scheme, stopping it if need be."""
    gateway = gateway_of(request)
    gateway.service.jobs_ended(await gateway.write(partial(endings.remove, job_id=id)))
    return Response(status_code=204)
