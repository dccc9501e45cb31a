"""Each call of the client, written once as a flow."""

import math
import time
import uuid
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias
from urllib.parse import quote

from pydantic_core import to_json

from asra.client.errors import JobFailedError, WaitTimeoutError
from asra.client.exchange import Exchange, Flow, parse
from asra.schema import Evaluation, Explanation, Outcome, Scheme, Snapshot
from asra.schema.exports import ExportFormat
from asra.schema.job import Job, OutcomeReceipt

SnapshotLike: TypeAlias = Snapshot | Mapping[str, Any] | bytes

# Under the idle timeout of common proxies.
_POLL_S = 20.0
_LEAST_POLL_S = 0.25


def submit(
    service: Exchange,
    snapshot: SnapshotLike,
    *,
    supersede: bool = False,
    callback: str | None = None,
    idempotency_key: str | None = None,
) -> Flow[Job]:
    """Queue a snapshot: a model, a dict or the bytes of its JSON. Retries never make a second job.

    `supersede` cancels the network's older queued jobs, and `callback` asks for a webhook. Give an
    `idempotency_key` of your own to make the submission safe to repeat after your program restarts.
    """
    response = yield from service.send(
        "POST",
        "v1/jobs",
        {"supersede": "true" if supersede else None, "callback": callback},
        body=_json(snapshot),
        headers={"idempotency-key": idempotency_key or uuid.uuid4().hex},
    )
    return parse(Job, response)


def job(service: Exchange, job_id: str) -> Flow[Job]:
    """The job as it is now."""
    return parse(Job, (yield from service.send("GET", _job_path(job_id))))


def wait(service: Exchange, job_id: str, *, timeout_s: float | None = None) -> Flow[Job]:
    """The job, once it has ended in whatever way. Raises WaitTimeoutError."""
    deadline = time.monotonic() + (math.inf if timeout_s is None else timeout_s)
    while True:
        asked_at = time.monotonic()
        wait_s = min(max(deadline - asked_at, 0), _POLL_S)
        latest = parse(Job, (yield from service.send("GET", _job_path(job_id), wait_s=wait_s)))
        if latest.ended:
            return latest
        if time.monotonic() >= deadline:
            raise WaitTimeoutError(latest)
        # A service that is shutting down answers at once.
        yield max(asked_at + _LEAST_POLL_S - time.monotonic(), 0.0)


def plan(
    service: Exchange, snapshot: SnapshotLike, *, supersede: bool = False, timeout_s: float | None = None
) -> Flow[tuple[Job, Scheme]]:
    """Submit, wait, and fetch the scheme. Raises JobFailedError if the job ends without one."""
    queued = yield from submit(service, snapshot, supersede=supersede)
    ended = yield from wait(service, queued.id, timeout_s=timeout_s)
    if ended.result is None:
        raise JobFailedError(ended)
    return ended, (yield from scheme(service, ended.id))


def scheme(service: Exchange, job_id: str) -> Flow[Scheme]:
    """The scheme of a job that has one."""
    return parse(Scheme, (yield from service.send("GET", f"{_job_path(job_id)}/scheme")))


def newest_scheme(service: Exchange, network: str) -> Flow[Scheme]:
    """The scheme of the network's newest snapshot that has one."""
    return parse(Scheme, (yield from service.send("GET", f"v1/networks/{_segment(network)}/scheme")))


def export(
    service: Exchange,
    job_id: str,
    format: ExportFormat,
    *,
    disassociate_after: int | None = None,
) -> Flow[str]:
    """The scheme as text for the execution module. See docs/exports.md."""
    query = {"format": format, "disassociate_after": disassociate_after}
    return (yield from service.send("GET", f"{_job_path(job_id)}/scheme", query)).text


def evaluate(service: Exchange, snapshot: SnapshotLike) -> Flow[Evaluation]:
    """How far the present association is from the best, and whether to plan again."""
    return parse(Evaluation, (yield from service.send("POST", "v1/evaluations", body=_json(snapshot))))


def explain(service: Exchange, job_id: str, ue: str) -> Flow[Explanation]:
    """Why the job's scheme puts this UE where it does."""
    return parse(Explanation, (yield from service.send("GET", f"{_job_path(job_id)}/ues/{_segment(ue)}")))


def report_outcomes(
    service: Exchange, job_id: str, outcomes: Iterable[Outcome | Mapping[str, Any]]
) -> Flow[OutcomeReceipt]:
    """Say what became of the job's handovers, so that later plans hold and back off."""
    response = yield from service.send("POST", f"{_job_path(job_id)}/outcomes", body=to_json(list(outcomes)))
    return parse(OutcomeReceipt, response)


def cancel(service: Exchange, job_id: str) -> Flow[Job]:
    """Ask the job to stop. A running one keeps its best scheme."""
    return parse(Job, (yield from service.send("POST", f"{_job_path(job_id)}/cancel")))


def _json(snapshot: SnapshotLike) -> bytes:
    if isinstance(snapshot, bytes):
        return snapshot
    if isinstance(snapshot, Snapshot):
        return snapshot.model_dump_json(exclude_defaults=True).encode()
    return to_json(dict(snapshot), exclude_none=True)


def _job_path(job_id: str) -> str:
    return f"v1/jobs/{_segment(job_id)}"


def _segment(name: str) -> str:
    """Dots are escaped too, or an id of `..` would climb the path."""
    return quote(name, safe="").replace(".", "%2E")
