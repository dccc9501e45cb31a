"""What became of a scheme's handovers: a network's memory of outcomes, written, read and cleared."""

from datetime import UTC, datetime
from functools import partial

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from asra.api.bodies import model_answer, receive
from asra.api.description import OUTCOMES_BODY
from asra.api.gateway import gateway_of
from asra.api.parameters import JobId, ReachedNetwork
from asra.api.problems import documented
from asra.errors import InputError
from asra.jobs.refusals import RefusalError
from asra.jobs.store import documents, networks
from asra.jobs.store.reading import get_job
from asra.jobs.tasks.outcomes import Remembered, remember_outcomes, show_memory
from asra.schema import OutcomeMemory, OutcomeReceipt

router = APIRouter(tags=["Outcomes"], responses=documented(404))

Known = tuple[bytes | None, bytes | None]
"""A network's memory, and the outcomes that were reported of one job."""


@router.post(
    "/v1/jobs/{id}/outcomes",
    response_model=OutcomeReceipt,
    responses=documented(400, 408, 409, 413, 415, 507),
    openapi_extra=OUTCOMES_BODY,
)
async def report_outcomes(request: Request, id: JobId) -> Response:
    """Say which handovers were done and which failed. A repeat changes nothing.

    Later jobs of the network hold a UE that just moved, and back off from a target that failed.
    """
    gateway = gateway_of(request)
    job = await gateway.job(id)
    if job.what_if:
        raise RefusalError("what_if", "A what-if job takes no outcomes: its scheme is not to be carried out.")
    scheme = await gateway.result(job)
    if job.network is None:
        raise InputError("outcomes need the job's snapshot to name its network", "network")
    network = job.network
    async with receive(request, snapshot=False) as (body, size):
        now = datetime.now(UTC)
        # The new memory is worked out in a reader, and stored only if nobody changed the old one meanwhile.
        while True:
            memory, reported = known = await gateway.read(partial(_known, job_id=id, network=network))
            task = partial(
                remember_outcomes, job=job, scheme=scheme, memory=memory, reported=reported, now=now
            )
            new = await gateway.in_reader(task, body, input_bytes=size + len(scheme))
            if not new.receipt.recorded or await gateway.write(
                partial(_replace, old=known, new=new, job_id=id, network=network)
            ):
                return model_answer(new.receipt)


@router.get("/v1/networks/{network:text}/outcomes", response_model=OutcomeMemory, responses=documented(413))
async def get_outcomes(request: Request, network: ReachedNetwork) -> Response:
    """The network's memory: each UE's last move, and the targets that it failed to reach."""
    gateway = gateway_of(request)
    await gateway.read(partial(networks.require_known, network=network))
    packed = await gateway.read(partial(networks.read_memory, network=network))
    shown = await gateway.in_reader(partial(show_memory, network, packed), input_bytes=len(packed or b""))
    return Response(shown, media_type="application/json")


@router.delete("/v1/networks/{network:text}/outcomes", status_code=204, responses=documented(507))
async def clear_outcomes(request: Request, network: ReachedNetwork) -> Response:
    """Forget them all, so that the next plan holds no UE and backs off from no target."""
    gateway = gateway_of(request)
    await gateway.read(partial(networks.require_known, network=network))
    await gateway.write(partial(networks.clear_memory, network=network))
    return Response(status_code=204)


def _known(connection: Connection, *, job_id: str, network: str) -> Known:
    get_job(connection, job_id)
    return networks.read_memory(connection, network), documents.find(connection, job_id, "outcomes")


def _replace(connection: Connection, *, old: Known, new: Remembered, job_id: str, network: str) -> bool:
    if _known(connection, job_id=job_id, network=network) != old:
        return False
    documents.replace(connection, job_id, "outcomes", new.reported)
    networks.write_memory(connection, network, new.memory, expires_at=new.expires_at)
    networks.add_moves(connection, network, failed=new.failed)
    return True
