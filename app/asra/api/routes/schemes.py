"""A job's scheme, in every form, and what became of it."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Literal, TypeVar

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import Field

from asra.api.answers import model_answer, stored_answer
from asra.api.description import OUTCOMES_BODY, SCHEME_ANSWER
from asra.api.gateway import gateway_of
from asra.api.parameters import JobId, StrictQuery
from asra.api.problems import documented
from asra.api.uploads import receive
from asra.errors import InputError
from asra.jobs.outcomes import record_outcomes
from asra.jobs.store.reading import newest_with_scheme
from asra.jobs.tasks import views
from asra.schema import Explanation, Job, OutcomeReceipt
from asra.schema.exports import MAX_DISASSOCIATE_AFTER, ExportFormat
from asra.schema.snapshot import NetworkName

T = TypeVar("T")

router = APIRouter(tags=["Schemes"], responses=documented(404, 413))
_NO_SCHEME = documented(409)


class SchemeQuery(StrictQuery):
    format: Literal["json", ExportFormat] = "json"
    disassociate_after: int = Field(
        default=0,
        ge=0,
        le=MAX_DISASSOCIATE_AFTER,
        description="For `hostapd` and `ubus`: beacon intervals until a UE that stays is dropped.",
    )


@router.get("/v1/jobs/{id}/scheme", responses=SCHEME_ANSWER | _NO_SCHEME)
async def get_scheme(request: Request, id: JobId, query: Annotated[SchemeQuery, Query()]) -> Response:
    """The scheme, or its handovers in a format for the execution module."""
    return await _scheme_answer(request, await gateway_of(request).job(id), query)


@router.get("/v1/networks/{network:text}/scheme", responses=SCHEME_ANSWER)
async def get_newest_scheme(
    request: Request, network: NetworkName, query: Annotated[SchemeQuery, Query()]
) -> Response:
    """The scheme of the network's newest snapshot that has one. `Content-Location` names its job."""
    job = await gateway_of(request).read(partial(newest_with_scheme, network=network))
    answer = await _scheme_answer(request, job, query)
    answer.headers["Content-Location"] = job.links.scheme
    return answer


@router.get("/v1/jobs/{id}/report", response_class=HTMLResponse, responses=_NO_SCHEME)
async def get_report(request: Request, id: JobId) -> Response:
    """The scheme as a web page."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    scheme = await gateway.scheme(job)
    snapshot = await gateway.document(id, "snapshot")
    task = partial(views.report, snapshot, scheme, job.network or f"Job {job.id}")
    return HTMLResponse(await _view(request, task, snapshot))


@router.get("/v1/jobs/{id}/ues/{ue:text}", response_model=Explanation, responses=_NO_SCHEME)
async def explain_ue(request: Request, id: JobId, ue: str) -> Response:
    """Why this UE is where it is: each node it hears, and what would change if it alone moved there."""
    gateway = gateway_of(request)
    scheme = await gateway.scheme(await gateway.job(id))
    snapshot = await gateway.document(id, "snapshot")
    return model_answer(await _view(request, partial(views.explain_ue, snapshot, scheme, ue), snapshot))


@router.post(
    "/v1/jobs/{id}/outcomes",
    response_model=OutcomeReceipt,
    responses=documented(400, 403, 409, 415, 507),
    openapi_extra=OUTCOMES_BODY,
)
async def report_outcomes(request: Request, id: JobId) -> Response:
    """Say which handovers were done and which failed. A repeat changes nothing.

    Later jobs of the network hold a UE that just moved, and back off from a target that failed.
    """
    gateway = gateway_of(request)
    job = await gateway.job(id)
    scheme = await gateway.scheme(job)
    async with receive(request, snapshot=False) as upload:
        work = partial(record_outcomes, gateway.service, job, scheme, upload)
        return model_answer(await gateway.run_with_reader(work, input_bytes=upload.size + len(scheme)))


async def _scheme_answer(request: Request, job: Job, query: SchemeQuery) -> Response:
    gateway = gateway_of(request)
    if query.disassociate_after and query.format == "json":
        raise InputError("applies only to the hostapd and ubus formats", "disassociate_after")
    scheme = await gateway.scheme(job)
    if query.format == "json":
        return stored_answer(request, scheme)
    snapshot = await gateway.document(job.id, "snapshot")
    task = partial(views.export, snapshot, scheme, query.format, query.disassociate_after)
    export = await _view(request, task, snapshot)
    headers = {"Content-Disposition": f'inline; filename="{job.id}{export.suffix}"'}
    return Response(export.content, headers=headers, media_type=export.media_type)


async def _view(request: Request, task: Callable[[], T], largest_input: bytes) -> T:
    gateway = gateway_of(request)
    work = partial(gateway.service.readers.call, task)
    return await gateway.run_with_reader(work, input_bytes=len(largest_input))
