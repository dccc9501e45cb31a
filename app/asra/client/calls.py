"""Each call of the client, written once as a flow."""

import math
import os
import time
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote

from pydantic_core import to_json

from asra.client.errors import JobFailedError, WaitTimeoutError
from asra.client.exchange import Exchange, Flow, parse
from asra.schema import Comparison, Evaluation, Explanation, Outcome, Scheme, Snapshot
from asra.schema.exports import ExportFormat
from asra.schema.job import Job, OutcomeReceipt
from asra.schema.networks import History, HistoryRow, Network, NetworkPage, OutcomeMemory
from asra.schema.offsets import OffsetFormat, OffsetPlan, OffsetSettings, Relation
from asra.schema.snapshot import snapshot_json

SnapshotLike: TypeAlias = Snapshot | Mapping[str, Any] | bytes
File: TypeAlias = str | os.PathLike[str] | tuple[str, bytes]

# Under the idle timeout of common proxies.
_POLL_S = 20.0
_LEAST_POLL_S = 0.25


def submit(
    service: Exchange,
    snapshot: SnapshotLike,
    *,
    supersede: bool = False,
    what_if: bool = False,
    callback: str | None = None,
    idempotency_key: str | None = None,
) -> Flow[Job]:
    """Queue a snapshot: a model, a dict or the bytes of its JSON. Retries never make a second job.

    `supersede` cancels the network's older queued jobs, `what_if` makes a trial that leaves the network as it
    is, and `callback` asks for a webhook. Give an `idempotency_key` of your own to make the submission safe
    to repeat after your program restarts.
    """
    response = yield from service.send(
        "POST",
        "v1/jobs",
        {"supersede": supersede or None, "what_if": what_if or None, "callback": callback},
        body=snapshot_json(snapshot),
        headers={"idempotency-key": idempotency_key or uuid.uuid4().hex},
    )
    return parse(Job, response)


def upload(
    service: Exchange,
    *measurements: File,
    nodes: File | None = None,
    neighbours: Iterable[File] = (),
    options: Mapping[str, Any] | None = None,
    supersede: bool = False,
    what_if: bool = False,
    callback: str | None = None,
    idempotency_key: str | None = None,
) -> Flow[Job]:
    """Queue measurement files, each a path or a pair of a name and its content. Otherwise as `submit`.

    `nodes` is a table of node fields, and `neighbours` are access points' scans. `options` has the table
    options, `network`, `policy` and so on.
    """
    parts = [("measurements", _named_content(file)) for file in measurements]
    parts += [("neighbours", _named_content(file)) for file in neighbours]
    if nodes is not None:
        parts.append(("nodes", _named_content(nodes)))
    response = yield from service.send(
        "POST",
        "v1/jobs",
        {"supersede": supersede or None, "what_if": what_if or None, "callback": callback},
        parts=[*parts, ("options", (None, to_json(dict(options or {}), exclude_none=True)))],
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
    service: Exchange,
    snapshot: SnapshotLike,
    *,
    supersede: bool = False,
    what_if: bool = False,
    timeout_s: float | None = None,
) -> Flow[tuple[Job, Scheme]]:
    """Submit, wait, and fetch the scheme. Raises JobFailedError if the job ends without one."""
    queued = yield from submit(service, snapshot, supersede=supersede, what_if=what_if)
    ended = yield from wait(service, queued.id, timeout_s=timeout_s)
    if ended.result is None:
        raise JobFailedError(ended)
    return ended, (yield from scheme(service, ended.id))


def scheme(service: Exchange, job_id: str) -> Flow[Scheme]:
    """The scheme of a job that has one."""
    return parse(Scheme, (yield from service.send("GET", f"{_job_path(job_id)}/scheme")))


def newest_scheme(service: Exchange, network: str) -> Flow[Scheme]:
    """The scheme of the network's newest snapshot that has one."""
    return parse(Scheme, (yield from service.send("GET", f"{_network_path(network)}/scheme")))


def networks(service: Exchange) -> Flow[list[Network]]:
    """Every network that the key may see, by name."""
    found: list[Network] = []
    cursor = None
    while True:
        page = parse(NetworkPage, (yield from service.send("GET", "v1/networks", {"cursor": cursor})))
        found += page.networks
        if (cursor := page.next_cursor) is None:
            return found


def history(service: Exchange, network: str, *, most: int = 100) -> Flow[list[HistoryRow]]:
    """The KPIs, gap and moves of the network's last schemes, the newest first."""
    rows: list[HistoryRow] = []
    cursor, path = None, f"{_network_path(network)}/history"
    while True:
        page = parse(History, (yield from service.send("GET", path, {"cursor": cursor})))
        rows += page.rows
        if (cursor := page.next_cursor) is None or len(rows) >= most:
            return rows[:most]


def outcome_memory(service: Exchange, network: str) -> Flow[OutcomeMemory]:
    """The reported moves and failures that the network's plans still heed."""
    return parse(OutcomeMemory, (yield from service.send("GET", f"{_network_path(network)}/outcomes")))


def forget_outcomes(service: Exchange, network: str) -> Flow[None]:
    """Clear that memory, so that no UE is held and no link is backed off from."""
    yield from service.send("DELETE", f"{_network_path(network)}/outcomes")


def compare(service: Exchange, first_job_id: str, second_job_id: str) -> Flow[Comparison]:
    """The KPIs and node loads of two jobs' schemes, and who differs."""
    path = f"{_job_path(first_job_id)}/comparison/{_segment(second_job_id)}"
    return parse(Comparison, (yield from service.send("GET", path)))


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


def submit_offsets(
    service: Exchange,
    *samples: SnapshotLike,
    relations: Iterable[Relation | Mapping[str, Any]] | None = None,
    settings: OffsetSettings | Mapping[str, Any] | None = None,
    callback: str | None = None,
    idempotency_key: str | None = None,
) -> Flow[Job]:
    """Queue a fit of cell offsets to snapshots of one network, the oldest first. See docs/offsets.md."""
    terms = to_json({"relations": None if relations is None else list(relations), "settings": settings or {}})
    body = b'{"samples":[%b],%b' % (b",".join(map(snapshot_json, samples)), terms[1:])
    headers = {"idempotency-key": idempotency_key or uuid.uuid4().hex}
    return parse(
        Job,
        (yield from service.send("POST", "v1/offsets", {"callback": callback}, body=body, headers=headers)),
    )


def upload_offsets(
    service: Exchange,
    *measurements: File,
    nodes: File | None = None,
    relations: File | None = None,
    options: Mapping[str, Any] | None = None,
    settings: OffsetSettings | Mapping[str, Any] | None = None,
    callback: str | None = None,
    idempotency_key: str | None = None,
) -> Flow[Job]:
    """As `submit_offsets`, from files as `upload` takes them."""
    files = [*(("measurements", file) for file in measurements), ("nodes", nodes), ("relations", relations)]
    texts = {"options": dict(options or {}), "settings": settings or {}}
    response = yield from service.send(
        "POST",
        "v1/offsets",
        {"callback": callback},
        parts=[
            *((field, _named_content(file)) for field, file in files if file is not None),
            *((field, (None, to_json(value, exclude_none=True))) for field, value in texts.items()),
        ],
        headers={"idempotency-key": idempotency_key or uuid.uuid4().hex},
    )
    return parse(Job, response)


def offsets(service: Exchange, job_id: str) -> Flow[OffsetPlan]:
    """The offsets that an ended job proposes."""
    return parse(OffsetPlan, (yield from service.send("GET", f"{_job_path(job_id)}/offsets")))


def export_offsets(
    service: Exchange,
    job_id: str,
    format: OffsetFormat,
    *,
    max_operations: int | None = None,
    test: bool | None = None,
    attribute: str | None = None,
) -> Flow[str]:
    """Their changes as text for the OSS. The options are for `provmns`."""
    query = {"format": format, "max_operations": max_operations, "test": test, "attribute": attribute}
    return (yield from service.send("GET", f"{_job_path(job_id)}/offsets", query)).text


def evaluate(service: Exchange, snapshot: SnapshotLike) -> Flow[Evaluation]:
    """How far the present association is from the best, and whether to plan again."""
    return parse(
        Evaluation, (yield from service.send("POST", "v1/evaluations", body=snapshot_json(snapshot)))
    )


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


def _named_content(file: File) -> tuple[str | None, bytes]:
    return file if isinstance(file, tuple) else (Path(file).name, Path(file).read_bytes())


def _network_path(network: str) -> str:
    return f"v1/networks/{_segment(network)}"


def _job_path(job_id: str) -> str:
    return f"v1/jobs/{_segment(job_id)}"


def _segment(name: str) -> str:
    """Dots are escaped too, or an id of `..` would climb the path."""
    return quote(name, safe="").replace(".", "%2E")
