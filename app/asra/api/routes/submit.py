"""Routes that take a snapshot."""

import contextlib
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from pydantic import Field

from asra.api.answers import model_answer, stored_answer
from asra.api.description import SNAPSHOT_BODY
from asra.api.gateway import gateway_of
from asra.api.parameters import WaitQuery, log_job_id
from asra.api.problems import documented
from asra.api.uploads import receive
from asra.errors import InputError
from asra.jobs.refusals import RefusalError
from asra.jobs.store.endings import remove
from asra.jobs.submission import submit, validate
from asra.schema import Evaluation, Job, Validation

router = APIRouter(tags=["Planning"], responses=documented(400, 403, 413, 415, 429, 507))

_EVALUATION_QUEUE_S = 240


class SubmitQuery(WaitQuery):
    supersede: bool = Field(default=False, description="Cancel the network's older queued jobs.")
    validate_only: bool = Field(default=False, description="Check the snapshot, and store nothing.")
    callback: str | None = Field(
        default=None, max_length=2000, description="A URL to get a signed webhook when the job ends."
    )


@router.post(
    "/v1/jobs",
    status_code=202,
    response_model=Job,
    response_description="The job is stored, and will end in a scheme or a stated failure.",
    responses={200: {"model": Job | Validation, "description": "It ended within `wait`, or is valid."}},
    openapi_extra=SNAPSHOT_BODY,
)
async def submit_job(
    request: Request,
    query: Annotated[SubmitQuery, Query()],
    idempotency_key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            min_length=1,
            max_length=255,
            description="A repeat with the same key and snapshot gets the first job again.",
        ),
    ] = None,
) -> Response:
    """Plan a snapshot, given as JSON or as measurement files. Bad input is refused here, not later."""
    gateway = gateway_of(request)
    service = gateway.service
    if query.callback is not None:
        service.courier.sender.check(query.callback)
    if query.validate_only:
        return await _validate(request, supersede=query.supersede)
    service.require_accepting()
    async with receive(request, snapshot=True) as upload:
        work = partial(
            submit,
            service,
            upload,
            "plan",
            idempotency_key=idempotency_key,
            callback_url=query.callback,
            supersede=query.supersede,
        )
        job = await gateway.run_with_reader(work, input_bytes=upload.size)
    log_job_id(request, job.id)
    if query.wait:
        # The job is accepted, whatever becomes of the wait.
        with contextlib.suppress(RefusalError):
            job = await gateway.new_job(job, query.wait)
    return model_answer(job, 200 if query.wait and job.ended else 202, {"Location": job.links.self})


async def _validate(request: Request, *, supersede: bool) -> Response:
    gateway = gateway_of(request)
    async with receive(request, snapshot=True) as upload:
        work = partial(validate, gateway.service, upload, supersede=supersede)
        return model_answer(await gateway.run_with_reader(work, input_bytes=upload.size))


@router.post("/v1/evaluations", response_model=Evaluation, openapi_extra=SNAPSHOT_BODY)
async def evaluate(request: Request) -> Response:
    """Score the snapshot's present association, and say whether planning again is worth it.

    The bound takes a solve, so this waits its turn in the queue. Nothing is kept.
    """
    gateway = gateway_of(request)
    service = gateway.service
    service.require_accepting()
    async with receive(request, snapshot=True) as upload:
        work = partial(submit, service, upload, "evaluation")
        job = await gateway.run_with_reader(work, input_bytes=upload.size)
    log_job_id(request, job.id)
    try:
        job = await gateway.new_job(job, _EVALUATION_QUEUE_S)
        if job.state == "running":
            job = await gateway.job(job.id, service.settings.max_time_limit_s)
        if job.state != "succeeded":
            raise _why_not(job)
        return stored_answer(request, await gateway.document(job.id, "evaluation"))
    finally:
        with contextlib.suppress(RefusalError):
            await gateway.write(partial(remove, job_id=job.id))


def _why_not(job: Job) -> Exception:
    if job.error is None:
        return RefusalError("no_evaluation", "No worker was free to evaluate the snapshot; try again.")
    if job.error.code == "invalid_input":
        return InputError(job.error.message)
    return RefusalError("internal" if job.error.code == "internal" else "no_evaluation", job.error.message)
