"""From an upload to a stored job."""

import hashlib
import uuid
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import IO

from asra.errors import InputError
from asra.jobs.service import Service
from asra.jobs.store.admission import JobKind, NewJob, admit, foresee_refusal
from asra.jobs.tasks.intake import CheckedSnapshot, check_upload
from asra.logs import request_id
from asra.schema.job import Job

BULK_BYTES = 256 * 1024
"""Input of more than this takes long enough to hold others up."""


@dataclass(frozen=True)
class Upload:
    """A request's body, not yet looked at. A large one is on disk."""

    file: IO[bytes]
    size: int
    content_type: str


def check(service: Service, upload: Upload, now: datetime, *, supersede: bool) -> CheckedSnapshot:
    task = partial(
        check_upload,
        content_type=upload.content_type,
        max_bytes=service.settings.max_body_bytes,
        max_time_limit_s=service.settings.max_time_limit_s,
        now=now,
    )
    snapshot = service.readers.call(task, upload.file)
    if supersede and snapshot.network is None:
        raise InputError("supersede needs the snapshot to name its network", "network")
    return snapshot


def submit(
    service: Service,
    upload: Upload,
    kind: JobKind,
    *,
    idempotency_key: str | None = None,
    callback_url: str | None = None,
    supersede: bool = False,
) -> Job:
    """The job is on disk when this returns."""
    now = datetime.now(UTC)
    max_queued = service.settings.max_queued_jobs
    if upload.size > BULK_BYTES and not supersede:
        # An overloaded service should not spend seconds on reading what it will refuse.
        with service.database.read() as connection:
            foresee_refusal(connection, idempotency_key, max_queued=max_queued)
    snapshot = check(service, upload, now, supersede=supersede)
    new = NewJob(
        id=uuid.uuid4().hex,
        kind=kind,
        network=snapshot.network,
        algorithm=snapshot.solver.algorithm,
        ues=snapshot.ues,
        nodes=snapshot.nodes,
        time_limit_s=snapshot.solver.time_limit_s,
        measured_at=snapshot.measured_at.timestamp(),
        created_at=now.timestamp(),
        idempotency_key=idempotency_key,
        fingerprint=hashlib.sha256(f"{snapshot.digest}{callback_url or ''}".encode()).hexdigest(),
        callback_url=callback_url,
        request_id=request_id.get(),
    )
    with service.database.write() as connection:
        job, superseded = admit(connection, new, snapshot.packed, max_queued=max_queued, supersede=supersede)
    service.job_queued()
    service.jobs_ended(superseded)
    return job
