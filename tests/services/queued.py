"""Put a job in a store with no service."""

import json
from datetime import UTC, datetime

from asra.jobs.queue.admission import Submission, admit
from asra.jobs.store.packing import pack
from asra.jobs.tasks.intake import CheckedInput
from tests.services.snapshots import small


def queue_job(database, packed=None, *, time_limit_s=10, kind="plan", **fields):
    """Returns its id. `fields` are further ones of its `Submission`."""
    now = datetime.now(UTC)
    checked = CheckedInput(
        packed=packed or pack(json.dumps(small()).encode()),
        digest="",
        network=None,
        measured_at=now.timestamp(),
        algorithm="auto",
        time_limit_s=time_limit_s,
        ues=2,
        nodes=2,
    )
    with database.write() as connection:
        job, _ = admit(connection, Submission(kind=kind, created_at=now, **fields), checked, max_queued=1000)
    return job.id
