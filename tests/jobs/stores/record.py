"""Keep a store of the present schema, with what the service answered from it.

Run `python -m tests.jobs.stores.record` once after adding a migration. Never record a released one again.
"""

import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from asra.jobs.store.packing import pack
from asra.jobs.store.sqlite import FILE_NAME
from tests.services.processes import Service, eventually
from tests.services.receiver import Receiver
from tests.services.snapshots import endless, patient, small

FOLDER = Path(__file__).parent
KEY = {"Idempotency-Key": "kept"}
OUTCOMES = [{"ue": "ue-near", "result": "failed"}]


def fill(service, webhooks):
    """Leaves a job in every state, and a row in every table. Returns the jobs by name."""
    campus = small(network="campus", measured_at="2026-03-02T09:15:00Z")
    query = {"wait": 300, "callback": webhooks.url(failures=1)}
    jobs = {"succeeded": service.http.post("/v1/jobs", json=campus, params=query).json()}
    service.http.post(jobs["succeeded"]["links"]["self"] + "/outcomes", json=OUTCOMES).raise_for_status()
    eventually(lambda: service.metric("asra_webhook_deliveries_total"), "the webhook's first try")
    jobs["keyed"] = service.http.post("/v1/jobs?wait=300", json=small(), headers=KEY).json()
    jobs["what_if"] = service.plan(small(network="campus"), what_if=True)
    jobs["cancelled"] = service.cancel(service.running(service.submit(endless())))
    jobs["failed"] = service.running(service.submit(endless()))
    service.solver_of(jobs["failed"]["id"]).kill()
    jobs["running"] = service.running(service.submit(endless()))
    jobs["superseded"] = service.submit(patient(network="Zürich"))
    jobs["queued"] = service.submit(patient(network="Zürich"), supersede=True)
    return {name: service.job(job) for name, job in jobs.items()}


def answers(service, job):
    documents = {"snapshot": job["links"]["self"] + "/snapshot", "scheme": job["links"]["scheme"]}
    found = {name: service.http.get(path) for name, path in documents.items()}
    return {"job": job} | {name: answer.json() for name, answer in found.items() if answer.is_success}


def main():
    with tempfile.TemporaryDirectory() as folder, closing(Receiver()) as webhooks:
        service = Service(Path(folder), max_attempts=1, **webhooks.settings | {"webhook_retry_s": 3600})
        try:
            recorded = {name: answers(service, job) for name, job in fill(service.ready(), webhooks).items()}
        finally:
            service.kill()
        with closing(sqlite3.connect(service.settings["data_dir"] / FILE_NAME)) as store:
            [[version]] = store.execute("SELECT version_num FROM alembic_version")
            copy = FOLDER / f"v{version}.sqlite3"
            if copy.exists():
                sys.exit(f"{copy} exists: the schema has not changed")
            store.execute("VACUUM INTO ?", [str(copy)])
    copy.with_suffix(".json.gz").write_bytes(pack(json.dumps(recorded).encode()))


if __name__ == "__main__":
    main()
