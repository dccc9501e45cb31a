"""From an upload to a stored job."""

import hashlib
import uuid
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import IO

from asra.jobs.service import Service
from asra.jobs.store.admission import JobKind, NewJob, admit, foresee_refusal
from asra.jobs.tasks.intake import Terms, check_upload, validate_upload
from asra.logs import request_id
from asra.schema.job import Job, Validation

BULK_BYTES = 256 * 1024
"""Input of more than this takes long enough to hold others up."""


@dataclass(frozen=True)
class Upload:
    """A request's body, not yet looked at. A large one is on disk."""

    file: IO[bytes]
    size: int
    content_type: str


def validate(service: Service, upload: Upload, *, supersede: bool) -> Validation:
    """Refuse what `submit` would refuse of the snapshot, and store nothing."""
    terms = _terms(service, upload, supersede=supersede)
    return service.readers.call(partial(validate_upload, terms), upload.file)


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
    terms = _terms(service, upload, supersede=supersede)
    max_queued = service.settings.max_queued_jobs
    if upload.size > BULK_BYTES and not supersede:
        # An overloaded service should not spend seconds on reading what it will refuse.
        with service.database.read() as connection:
            foresee_refusal(connection, idempotency_key, max_queued=max_queued)
    snapshot = service.readers.call(partial(check_upload, terms), upload.file)
    new = NewJob(
        id=uuid.uuid4().hex,
        kind=kind,
        network=snapshot.network,
        algorithm=snapshot.algorithm,
        ues=snapshot.ues,
        nodes=snapshot.nodes,
        time_limit_s=snapshot.time_limit_s,
        measured_at=snapshot.measured_at,
        created_at=terms.now.timestamp(),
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


def _terms(service: Service, upload: Upload, *, supersede: bool) -> Terms:
    return Terms(
        content_type=upload.content_type,
        needs_network=supersede,
        max_bytes=service.settings.max_body_bytes,
        max_time_limit_s=service.settings.max_time_limit_s,
        now=datetime.now(UTC),
    )
