"""A job's large parts, each stored as gzipped JSON. Only child processes unpack them."""

from typing import Literal

from sqlalchemy import Connection, bindparam, delete, insert, select

from asra.jobs.refusals import job_not_found
from asra.jobs.store.tables import documents

DocumentName = Literal["snapshot", "scheme", "evaluation", "offsets", "outcomes"]

_INSERT = insert(documents)
_NAMED = (documents.c.job_id == bindparam("job_id")) & (documents.c.name == bindparam("name"))
_READ = select(documents.c.json_gzip).where(_NAMED)


def add(connection: Connection, job_id: str, name: DocumentName, packed: bytes) -> None:
    connection.execute(_INSERT, {"job_id": job_id, "name": name, "json_gzip": packed})


def replace(connection: Connection, job_id: str, name: DocumentName, packed: bytes) -> None:
    connection.execute(delete(documents).where(_NAMED), {"job_id": job_id, "name": name})
    add(connection, job_id, name, packed)


def find(connection: Connection, job_id: str, name: DocumentName) -> bytes | None:
    packed: bytes | None = connection.scalar(_READ, {"job_id": job_id, "name": name})
    return packed


def read(connection: Connection, job_id: str, name: DocumentName) -> bytes:
    """For a document that the job is known to have had: if it is gone, so is the job."""
    packed = find(connection, job_id, name)
    if packed is None:
        raise job_not_found()
    return packed
