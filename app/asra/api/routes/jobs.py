"""Follow, stop and remove jobs."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from asra.api.bodies import model_answer, stored_answer
from asra.api.gateway import gateway_of
from asra.api.parameters import JobId, PageQuery, WaitQuery
from asra.api.problems import documented
from asra.jobs.queue import endings
from asra.jobs.store import reading
from asra.schema import Job, JobPage, Snapshot
from asra.schema.job import JobState
from asra.schema.snapshot import NetworkName

router = APIRouter(tags=["Jobs"])


class ListQuery(PageQuery):
    network: NetworkName | None = None
    state: JobState | None = None
    what_if: bool | None = None


@router.get("/v1/jobs", response_model=JobPage)
async def list_jobs(request: Request, query: Annotated[ListQuery, Query()]) -> Response:
    """List jobs, newest first."""
    gateway = gateway_of(request)
    listing = partial(reading.list_jobs, reach=gateway.caller.networks, **dict(query))
    return model_answer(await gateway.read(listing))


@router.get("/v1/jobs/{id}", response_model=Job, responses=documented(404))
async def get_job(request: Request, id: JobId, query: Annotated[WaitQuery, Query()]) -> Response:
    """The job's state, with its live bounds while it runs."""
    return model_answer(await gateway_of(request).job(id, query.wait))


@router.get("/v1/jobs/{id}/snapshot", response_model=Snapshot, responses=documented(404))
async def get_snapshot(request: Request, id: JobId) -> Response:
    """The snapshot as it was understood, in JSON whatever was uploaded. `asra verify` takes it."""
    gateway = gateway_of(request)
    return stored_answer(request, await gateway.document(await gateway.job(id), "snapshot"))


@router.post("/v1/jobs/{id}/cancel", response_model=Job, responses=documented(404, 507))
async def cancel_job(request: Request, id: JobId, query: Annotated[WaitQuery, Query()]) -> Response:
    """Stop the job. A running one ends soon after, and keeps its best scheme. An ended one stays as it is."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    gateway.service.jobs_ended(await gateway.write(partial(endings.cancel, job_id=job.id)))
    return model_answer(await gateway.job(id, query.wait))


@router.delete("/v1/jobs/{id}", status_code=204, responses=documented(404, 507))
async def delete_job(request: Request, id: JobId) -> Response:
    """Remove the job with its snapshot and scheme, stopping it if need be."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    gateway.service.jobs_ended(await gateway.write(partial(endings.remove, job_id=job.id)))
    return Response(status_code=204)
