"""Cell offsets, as a job."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse

from asra.api.bodies import stored_answer
from asra.api.description import OFFSETS_ANSWER, OFFSETS_BODY
from asra.api.gateway import gateway_of
from asra.api.parameters import JobId
from asra.api.problems import documented
from asra.api.routes.schemes import title_of
from asra.api.routes.submit import SUBMISSION_PROBLEMS, IdempotencyKey, JobQuery, submit
from asra.export.offsets import require_suitable
from asra.jobs.tasks import offsets
from asra.schema import Job
from asra.schema.offsets import OffsetFormat
from asra.schema.provmns import PatchOptions

router = APIRouter(tags=["Offsets"])
_NO_OFFSETS = documented(404, 409, 413)


class OffsetsQuery(PatchOptions):
    format: OffsetFormat = "json"


@router.post(
    "/v1/offsets",
    status_code=202,
    response_model=Job,
    response_description="The job is stored, and will end in offsets or a stated failure.",
    responses={**SUBMISSION_PROBLEMS, 200: {"model": Job, "description": "It ended within `wait`."}},
    openapi_extra=OFFSETS_BODY,
)
async def submit_offsets(
    request: Request, query: Annotated[JobQuery, Query()], idempotency_key: IdempotencyKey = None
) -> Response:
    """Fit cell individual offsets to samples of a network. Bad input is refused here, not later."""
    return await submit(request, "offsets", offsets.check_offsets, query, idempotency_key)


@router.get("/v1/jobs/{id}/offsets", responses=OFFSETS_ANSWER | _NO_OFFSETS)
async def get_offsets(request: Request, id: JobId, query: Annotated[OffsetsQuery, Query()]) -> Response:
    """The proposed offsets, or their changes in a format for the OSS."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    options = PatchOptions(**query.model_dump(exclude={"format"}))
    require_suitable(query.format, options)
    packed = await gateway.result(job, "offsets")
    if query.format == "json":
        return stored_answer(request, packed)
    export = await gateway.in_reader(
        partial(offsets.export, packed, query.format, options), input_bytes=len(packed)
    )
    headers = {"Content-Disposition": f'inline; filename="{job.id}{export.suffix}"'}
    return Response(export.content, headers=headers, media_type=export.media_type)


@router.get("/v1/jobs/{id}/offsets/report", response_class=HTMLResponse, responses=_NO_OFFSETS)
async def get_offsets_report(request: Request, id: JobId) -> Response:
    """The proposed offsets as a web page."""
    gateway = gateway_of(request)
    job = await gateway.job(id)
    packed = await gateway.result(job, "offsets")
    return HTMLResponse(
        await gateway.in_reader(partial(offsets.report, packed, title_of(job)), input_bytes=len(packed))
    )
