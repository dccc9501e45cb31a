"""An evaluation: a hidden job that lives only as long as its caller waits for it."""

import asyncio
import contextlib
import time
from functools import partial

from fastapi import APIRouter, Request, Response

from asra.api.bodies import stored_answer
from asra.api.description import SNAPSHOT_BODY
from asra.api.gateway import Gateway, gateway_of
from asra.api.routes.submit import SUBMISSION_PROBLEMS, store_job
from asra.errors import InputError, MalformedError
from asra.jobs.queue.endings import remove
from asra.jobs.queue.leases import keep_awaiting
from asra.jobs.refusals import RefusalError
from asra.jobs.tasks.intake import check_upload
from asra.schema import Evaluation, Job

router = APIRouter(tags=["Planning"], responses=SUBMISSION_PROBLEMS)

_LONGEST_QUEUE_S = 240


@router.post("/v1/evaluations", response_model=Evaluation, openapi_extra=SNAPSHOT_BODY)
async def evaluate(request: Request) -> Response:
    """Score the snapshot's present association, and say whether planning again is worth it.

    The bound takes a solve, so this waits its turn in the queue. Nothing is kept, and hanging up stops it.
    """
    gateway = gateway_of(request)
    job = await store_job(request, "evaluation", check_upload, awaited_s=gateway.service.settings.lease_s)
    hung_up = asyncio.ensure_future(_await_hang_up(request))
    ended = asyncio.ensure_future(_await_end(gateway, job))
    try:
        await asyncio.wait([hung_up, ended], return_when=asyncio.FIRST_COMPLETED)
        if not ended.done():
            raise MalformedError("the client hung up before the answer")
        if ended.result().state != "succeeded":
            raise _why_not(ended.result())
        return stored_answer(request, await gateway.document(job, "evaluation"))
    finally:
        hung_up.cancel()
        ended.cancel()
        with contextlib.suppress(RefusalError):
            await gateway.write(partial(remove, job_id=job.id))


async def _await_hang_up(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


async def _await_end(gateway: Gateway, job: Job) -> Job:
    """Keeps saying that the job is awaited, so that it is dropped if this replica dies."""
    service, lease_s = gateway.service, gateway.service.settings.lease_s
    give_up_at = time.monotonic() + _LONGEST_QUEUE_S
    try:
        job = await gateway.new_job(job, lease_s / 3)
        while not (job.ended or service.waiters.closed):
            if job.state == "queued" and time.monotonic() > give_up_at:
                break
            await gateway.write(partial(keep_awaiting, job_id=job.id, lease_s=lease_s))
            job = await gateway.job(job.id, lease_s / 3)
    except RefusalError as refusal:
        # It was dropped while this replica stalled, which is worth another try.
        if refusal.code != "not_found":
            raise
    return job


def _why_not(job: Job) -> Exception:
    if job.error is None:
        return RefusalError("no_evaluation", "No worker was free to evaluate the snapshot; try again.")
    if job.error.code == "invalid_input":
        return InputError(job.error.message)
    return RefusalError("internal" if job.error.code == "internal" else "no_evaluation", job.error.message)
