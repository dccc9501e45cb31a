"""A job's scheme, in every form."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import Field

from asra.api.bodies import model_answer, stored_answer
from asra.api.description import SCHEME_ANSWER
from asra.api.gateway import gateway_of
from asra.api.parameters import JobId, StrictQuery
from asra.api.problems import documented
from asra.errors import InputError
from asra.jobs.tasks import views
from asra.schema import Comparison, Explanation, Job
from asra.schema.exports import MAX_DISASSOCIATE_AFTER, ExportFormat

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


class ComparisonQuery(StrictQuery):
    format: Literal["json", "html"] = "json"


@router.get("/v1/jobs/{id}/scheme", responses=SCHEME_ANSWER | _NO_SCHEME)
async def get_scheme(request: Request, id: JobId, query: Annotated[SchemeQuery, Query()]) -> Response:
    """The scheme, or its handovers in a format for the execution module."""
    return await scheme_answer(request, await gateway_of(request).job(id), query)


@router.get("/v1/jobs/{id}/report", response_class=HTMLResponse, responses=_NO_SCHEME)
async def get_report(request: Request, id: JobId) -> Response:
    """The scheme as a web page."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    scheme = await gateway.result(job)
    snapshot = await gateway.document(job, "snapshot")
    task = partial(views.report, snapshot, scheme, title_of(job))
    return HTMLResponse(await gateway.in_reader(task, input_bytes=len(snapshot)))


@router.get("/v1/jobs/{id}/ues/{ue:text}", response_model=Explanation, responses=_NO_SCHEME)
async def explain_ue(request: Request, id: JobId, ue: str) -> Response:
    """Why this UE is where it is: each node it hears, and what would change if it alone moved there."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    scheme = await gateway.result(job)
    snapshot = await gateway.document(job, "snapshot")
    task = partial(views.explain_ue, snapshot, scheme, ue)
    return model_answer(await gateway.in_reader(task, input_bytes=len(snapshot)))


@router.get(
    "/v1/jobs/{id}/comparison/{other}",
    response_model=Comparison,
    responses={200: {"content": {"text/html": {"schema": {"type": "string"}}}}, **_NO_SCHEME},
)
async def compare_schemes(
    request: Request, id: JobId, other: JobId, query: Annotated[ComparisonQuery, Query()]
) -> Response:
    """This job's scheme beside the `other` job's: their KPIs, their nodes' loads, and the UEs that differ."""
    gateway, as_page = gateway_of(request), query.format == "html"
    jobs = [await gateway.job(id), await gateway.job(other)]
    first, second = [await gateway.result(job) for job in jobs]
    task = partial(views.comparison, first, second, (id, other), as_page=as_page)
    content = await gateway.in_reader(task, input_bytes=len(first) + len(second))
    return Response(content, media_type="text/html" if as_page else "application/json")


async def scheme_answer(request: Request, job: Job, query: SchemeQuery) -> Response:
    gateway = gateway_of(request)
    if query.disassociate_after and query.format == "json":
        raise InputError("applies only to the hostapd and ubus formats", "disassociate_after")
    scheme = await gateway.result(job)
    if query.format == "json":
        return stored_answer(request, scheme)
    snapshot = await gateway.document(job, "snapshot")
    task = partial(views.export, snapshot, scheme, query.format, query.disassociate_after)
    export = await gateway.in_reader(task, input_bytes=len(snapshot))
    headers = {"Content-Disposition": f'inline; filename="{job.id}{export.suffix}"'}
    return Response(export.content, headers=headers, media_type=export.media_type)


def title_of(job: Job) -> str:
    return (job.network or f"Job {job.id}") + (" (what-if)" if job.what_if else "")
