"""From a request to a stored job: receive the body, check it in a reader, admit it."""

import contextlib
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response
from pydantic import Field

from asra.api.bodies import model_answer, receive
from asra.api.description import SNAPSHOT_BODY
from asra.api.gateway import BULK_BYTES, gateway_of
from asra.api.parameters import WaitQuery
from asra.api.problems import documented
from asra.errors import InputError
from asra.jobs.queue.admission import Submission, admit, foresee_refusal
from asra.jobs.refusals import RefusalError
from asra.jobs.tasks.intake import CheckedInput, Terms, check_upload, validate_upload
from asra.logs import request_id
from asra.schema import Job, Validation
from asra.schema.job import JobKind

SUBMISSION_PROBLEMS = documented(400, 408, 413, 415, 429, 507)
router = APIRouter(tags=["Planning"], responses=SUBMISSION_PROBLEMS)

Check = Callable[[Terms, bytes], CheckedInput]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="A repeat with the same key and snapshot gets the first job again.",
    ),
]


class JobQuery(WaitQuery):
    callback: str | None = Field(
        default=None, max_length=2000, description="A URL to get a signed webhook when the job ends."
    )


class PlanQuery(JobQuery):
    supersede: bool = Field(default=False, description="Cancel the network's older queued jobs.")
    validate_only: bool = Field(default=False, description="Check the snapshot, and store nothing.")
    what_if: bool = Field(default=False, description="A trial, which changes nothing of its network.")


@router.post(
    "/v1/jobs",
    status_code=202,
    response_model=Job,
    response_description="The job is stored, and will end in a scheme or a stated failure.",
    responses={200: {"model": Job | Validation, "description": "It ended within `wait`, or is valid."}},
    openapi_extra=SNAPSHOT_BODY,
)
async def submit_job(
    request: Request, query: Annotated[PlanQuery, Query()], idempotency_key: IdempotencyKey = None
) -> Response:
    """Plan a snapshot, given as JSON or as measurement files. Bad input is refused here, not later."""
    if query.what_if and query.supersede:
        raise InputError("a what-if job supersedes nothing; leave one of the two out", "supersede")
    if query.validate_only:
        return await _validate(request, query)
    return await submit(
        request,
        "plan",
        check_upload,
        query,
        idempotency_key,
        what_if=query.what_if,
        supersede=query.supersede,
    )


async def submit(
    request: Request, kind: JobKind, check: Check, query: JobQuery, idempotency_key: str | None, **flags: bool
) -> Response:
    """The whole answer to a request for a job of any kind."""
    gateway = gateway_of(request)
    _check_callback(request, query)
    own_key = gateway.caller.own(idempotency_key)
    job = await store_job(request, kind, check, idempotency_key=own_key, callback_url=query.callback, **flags)
    if query.wait:
        # The job is accepted, whatever becomes of the wait.
        with contextlib.suppress(RefusalError):
            job = await gateway.new_job(job, query.wait)
    return model_answer(job, 200 if query.wait and job.ended else 202, {"Location": job.links.self})


async def store_job(request: Request, kind: JobKind, check: Check, **options: Any) -> Job:
    """The job is on disk when this returns. `options` are further fields of its `Submission`."""
    gateway = gateway_of(request)
    service, max_queued = gateway.service, gateway.service.settings.max_queued_jobs
    service.require_accepting()
    async with receive(request, snapshot=True) as (body, size):
        submission = Submission(
            kind=kind,
            created_at=datetime.now(UTC),
            key_name=gateway.caller.name,
            request_id=request_id.get(),
            **options,
        )
        if size > BULK_BYTES and not submission.supersede:
            # An overloaded service should not spend seconds on reading what it will refuse.
            key = submission.idempotency_key
            await gateway.read(partial(foresee_refusal, idempotency_key=key, max_queued=max_queued))
        terms = _terms(request, submission.created_at, needs_network=submission.supersede)
        checked = await gateway.in_reader(partial(check, terms), body, input_bytes=size)
    gateway.require_reach(checked.network)
    admission = partial(admit, submission=submission, checked=checked, max_queued=max_queued)
    job, superseded = await gateway.write(admission, input_bytes=len(checked.packed))
    service.job_queued()
    service.jobs_ended(superseded)
    request.state.job_id = job.id
    return job


async def _validate(request: Request, query: PlanQuery) -> Response:
    gateway = gateway_of(request)
    _check_callback(request, query)
    async with receive(request, snapshot=True) as (body, size):
        terms = _terms(request, datetime.now(UTC), needs_network=query.supersede)
        validation = await gateway.in_reader(partial(validate_upload, terms), body, input_bytes=size)
    gateway.require_reach(validation.network)
    return model_answer(validation)


def _check_callback(request: Request, query: JobQuery) -> None:
    if query.callback is not None:
        gateway_of(request).service.webhooks.sender.check(query.callback)


def _terms(request: Request, now: datetime, *, needs_network: bool) -> Terms:
    settings = gateway_of(request).service.settings
    return Terms(
        content_type=request.headers.get("content-type", ""),
        needs_network=needs_network,
        max_bytes=settings.max_body_bytes,
        max_time_limit_s=settings.max_time_limit_s,
        now=now,
    )
