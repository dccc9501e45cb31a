"""What must hold once the faults have stopped."""

import contextlib
import io
import json
from collections import Counter

from asra.cli.main import main
from tests.services.processes import eventually
from tests.soak.clients import NETWORK


def audit(deployment, clients, webhooks, folder):
    """Yields each broken promise."""
    api, jobs = deployment.api, len(clients.seen)
    eventually(lambda: api.metric("asra_webhooks_pending") == 0, "the last webhooks")
    if Counter(_stored_ids(clients)) != Counter(seen.job["id"] for seen in clients.seen):
        yield "the store's jobs are not exactly those that were accepted"
    # These are counted in the transaction that stores a result, so a second result would show.
    for name in (
        "asra_jobs_submitted_total",
        "asra_jobs_finished_total",
        "asra_solve_duration_seconds_count",
    ):
        if (count := api.metric(name)) != jobs:
            yield f"{name} is {count:g} for {jobs} jobs"
    for seen in clients.seen:
        for fault in _job_faults(seen, clients, webhooks.events[seen.job["id"]], folder):
            yield f"job {seen.job['id']} {fault}"


def _stored_ids(clients):
    query = {"network": NETWORK, "limit": 200}
    while True:
        page = clients.ask("GET", "/v1/jobs", params=query).json()
        yield from (job["id"] for job in page["jobs"])
        if page["next_cursor"] is None:
            return
        query["cursor"] = page["next_cursor"]


def _job_faults(seen, clients, events, folder):
    links = seen.job["links"]
    if seen.job["state"] != "succeeded":
        yield f"ended as {seen.job['state']}: {seen.job['error']}"
        return
    if clients.ask("GET", links["self"]).json() != seen.job:
        yield "changed after it had ended"
    if clients.ask("GET", links["scheme"]).content != seen.scheme:
        yield "has had two schemes"
    if not events or any(event["data"] != seen.job for event in events):
        yield "has no webhook, or one that tells of another result"
    if complaint := _asra_verify(seen, folder):
        yield f"fails asra verify: {complaint}"


def _asra_verify(seen, folder):
    snapshot, scheme, output = folder / "snapshot.json", folder / "scheme.json", io.StringIO()
    snapshot.write_text(json.dumps(seen.snapshot))
    scheme.write_bytes(seen.scheme)
    try:
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
            main(["verify", str(snapshot), str(scheme)])
    except SystemExit as ending:
        if ending.code:
            return output.getvalue() or f"exit code {ending.code}"
    return None
