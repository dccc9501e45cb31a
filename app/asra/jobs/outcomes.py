"""Record what became of a scheme's handovers, for the later plans of its network."""

from datetime import UTC, datetime
from functools import partial

from sqlalchemy import Connection

from asra.errors import InputError
from asra.jobs.service import Service
from asra.jobs.store import documents, networks
from asra.jobs.store.reading import get_job
from asra.jobs.submission import Upload
from asra.jobs.tasks.feedback import remember_outcomes
from asra.schema.job import Job, OutcomeReceipt


def record_outcomes(service: Service, job: Job, scheme: bytes, upload: Upload) -> OutcomeReceipt:
    """The new memory is worked out in a child, and stored only if nobody changed the old one meanwhile."""
    network = job.network
    if network is None:
        raise InputError("outcomes need the job's snapshot to name its network", "network")

    def stored(connection: Connection) -> tuple[bytes | None, bytes | None]:
        get_job(connection, job.id)
        return networks.read_memory(connection, network), documents.find(connection, job.id, "outcomes")

    while True:
        with service.database.read() as connection:
            memory, reported = stored(connection)
        now = datetime.now(UTC)
        task = partial(
            remember_outcomes, job_id=job.id, scheme=scheme, memory=memory, reported=reported, now=now
        )
        new = service.readers.call(task, upload.file)
        if not new.receipt.recorded:
            return new.receipt
        with service.database.write() as connection:
            if stored(connection) == (memory, reported):
                documents.replace(connection, job.id, "outcomes", new.reported)
                networks.write_memory(connection, network, new.memory, expires_at=new.expires_at)
                networks.add_moves(connection, network, failed=new.failed)
                return new.receipt
