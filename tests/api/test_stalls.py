"""Callers that go silent or go away, and a database that does."""

import json
import socket
import sqlite3
import time
from contextlib import ExitStack, closing

import psutil
import pytest

from tests.services.processes import eventually
from tests.services.snapshots import endless, patient, small

only_embedded = pytest.mark.parametrize("deployment", ["embedded"], indirect=True)
only_cluster = pytest.mark.parametrize("deployment", ["cluster"], indirect=True)


def sent(api, data):
    connection = socket.create_connection((api.http.base_url.host, api.http.base_url.port), timeout=60)
    connection.sendall(data)
    return connection


def head(path, length, key="first-key"):
    fields = f"Host: localhost\r\nAuthorization: Bearer {key}\r\nContent-Length: {length}"
    return f"POST {path} HTTP/1.1\r\n{fields}\r\n\r\n".encode()


def evaluating(api):
    body = json.dumps(endless()).encode()
    return sent(api, head("/v1/evaluations", len(body)) + body)


def test_an_evaluation_stops_when_its_caller_hangs_up(api):
    def await_jobs(running, queued):
        def counts():
            return [api.metric("asra_jobs", state=state) for state in ("running", "queued")]

        eventually(lambda: counts() == [running, queued], f"{running} running and {queued} queued", 60)

    with evaluating(api):
        await_jobs(1, 0)
        with evaluating(api):
            await_jobs(1, 1)
        await_jobs(1, 0)
    await_jobs(0, 0)
    assert api.submit(patient(), wait=60)["state"] == "succeeded"


@only_embedded
def test_a_waiting_caller_keeps_its_evaluation_and_a_stalled_one_is_cut_off(api):
    def awaited_until():
        with closing(sqlite3.connect(api.settings["data_dir"] / "asra.sqlite3")) as store:
            return store.execute("SELECT max(awaited_until) FROM jobs").fetchone()[0]

    with ExitStack() as stack:
        unread = stack.enter_context(socket.socket())
        unread.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        unread.connect((api.http.base_url.host, api.http.base_url.port))
        unread.sendall(b"GET /openapi.json HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert unread.recv(12) == b"HTTP/1.1 200"
        starts = (b"", b"POST /v1/jo", head("/v1/jobs", 100) + b"{", head("/v1/jobs", 100, "wrong"))
        stalled = [stack.enter_context(sent(api, start)) for start in starts]
        assert stalled[3].recv(4096).startswith(b"HTTP/1.1 401")
        stalled[3].sendall(b"{")
        with evaluating(api):
            first = eventually(awaited_until, "the evaluation")
            eventually(lambda: awaited_until() > first, "its caller to say that it still waits", 60)
        answers = [connection.makefile("rb").read() for connection in stalled]
        served = psutil.Process(api.process.pid).net_connections
        eventually(
            lambda: unread.getsockname() not in [each.raddr for each in served()], "the download's end", 30
        )
    assert answers[:2] == [b"", b""]
    assert answers[2].startswith(b"HTTP/1.1 408")
    assert b'"code":"stalled"' in answers[2]


@only_cluster
def test_a_frozen_database_is_reported_quickly(deployment, api, refused):
    with deployment.postgres.frozen():
        started = time.monotonic()
        assert "does not answer" in refused(api.http.get("/readyz"), 503, "not_ready")
        assert time.monotonic() - started < 10
        refused(api.http.get("/v1/jobs", timeout=30), 503, "store_unavailable")
    eventually(lambda: api.http.get("/readyz").is_success, "/readyz")
    assert api.plan(small())["state"] == "succeeded"


@only_cluster
def test_a_read_only_database_is_reported_and_still_read(deployment, api, refused):
    job = api.plan(small())
    with deployment.postgres.read_only():
        eventually(lambda: not api.http.get("/readyz").is_success, "the setting to take effect", 60)
        assert "read-only" in refused(api.http.get("/readyz"), 503, "not_ready")
        assert "read-only" in refused(api.http.post("/v1/jobs", json=small()), 503, "store_unavailable")
        assert (api.metric("asra_ready"), api.job(job)) == (0, job)
    eventually(lambda: api.http.get("/readyz").is_success, "/readyz")
    assert api.plan(small())["state"] == "succeeded"
