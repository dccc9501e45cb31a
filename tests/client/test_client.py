"""The client against a scripted service. test_with_service.py has it against the real one."""

import asyncio
import inspect
import json
import pickle
import subprocess
import sys
import time

import httpx
import pytest

from asra.client import (
    ApiError,
    AsyncClient,
    Client,
    ClientError,
    JobFailedError,
    UnreachableError,
    WaitTimeoutError,
)
from asra.schema import Measurement, Node, Snapshot, Ue

SNAPSHOT = {"nodes": [{"id": "a", "kind": "ap"}], "ues": [{"id": "u"}]}


def job(state="queued", **fields):
    times = dict.fromkeys(["measured_at", "created_at"], "2026-03-02T09:15:00Z")
    empty = dict.fromkeys(["network", "started_at", "finished_at", "progress", "result", "error"])
    links = dict.fromkeys(["self", "scheme", "report", "cancel"], "/")
    known = {"id": "j1", "state": state, "algorithm": "auto", "ues": 1, "nodes": 1, "attempts": 0}
    return httpx.Response(
        200, json=known | times | empty | {"cancel_requested": False, "links": links} | fields
    )


def problem(status, detail, **headers):
    body = {"title": httpx.codes(status).phrase, "status": status, "detail": detail, "code": "some_code"}
    return httpx.Response(status, json=body, headers=headers)


class Script:
    """Calls one kind of client, answering its requests from a list and noting its pauses."""

    def __init__(self, client_class, http_class):
        self.client_class, self.http_class = client_class, http_class
        self.requests, self.pauses = [], []

    def call(self, answers, name, *args, settings=None, **kwargs):
        def answer(request):
            self.requests.append(request)
            reply = answers[len(self.requests) - 1]
            if isinstance(reply, Exception):
                raise reply
            return reply

        http = self.http_class(transport=httpx.MockTransport(answer))
        client = self.client_class("http://planner.example/asra", http=http, **(settings or {}))
        result = getattr(client, name)(*args, **kwargs)
        return asyncio.run(result) if inspect.iscoroutine(result) else result


@pytest.fixture(params=[(Client, httpx.Client), (AsyncClient, httpx.AsyncClient)], ids=["sync", "async"])
def script(request, monkeypatch):
    script = Script(*request.param)

    async def pause(seconds):
        script.pauses.append(seconds)

    monkeypatch.setattr(time, "sleep", script.pauses.append)
    monkeypatch.setattr(asyncio, "sleep", pause)
    return script


def test_retries_of_a_submission_share_one_idempotency_key(script):
    answers = [
        httpx.ReadTimeout("slow"),
        problem(429, "full", **{"retry-after": "7"}),
        problem(503, "x"),
        job(),
    ]
    assert script.call(answers, "submit", SNAPSHOT).id == "j1"
    assert len({request.headers["idempotency-key"] for request in script.requests}) == 1
    assert [json.loads(request.content) for request in script.requests] == [SNAPSHOT] * 4
    for pause, least in zip(script.pauses, [0.5, 7, 2], strict=True):
        assert least <= pause <= 1.25 * least


def test_two_submissions_are_two_jobs(script):
    for _ in range(2):
        script.call([job(), job()], "submit", SNAPSHOT)
    assert len({request.headers["idempotency-key"] for request in script.requests}) == 2


def test_a_refusal_is_not_retried_and_reads_well(script):
    with pytest.raises(ApiError, match=r"^400 Bad Request: ues\[0\]: no such node$") as raised:
        script.call([problem(400, "ues[0]: no such node")], "submit", SNAPSHOT)
    assert pickle.loads(pickle.dumps(raised.value)).problem.code == "some_code"
    assert len(script.requests) == 1


def test_retries_run_out(script):
    with pytest.raises(UnreachableError, match=r"no answer from planner\.example: refused"):
        script.call([httpx.ConnectError("refused")] * 3, "job", "j1", settings={"retries": 2})
    assert len(script.requests) == 3


def test_a_proxys_page_becomes_a_readable_error(script):
    with pytest.raises(ApiError, match="502 Bad Gateway: <h1>upstream down</h1>"):
        script.call(
            [httpx.Response(502, text="<h1>upstream\n down</h1>")], "job", "j1", settings={"retries": 0}
        )


def test_another_servers_success_is_not_taken_for_a_job(script):
    with pytest.raises(ClientError, match="not a valid Job"):
        script.call([httpx.Response(200, text="Welcome!")], "job", "j1")


def test_wait_polls_until_the_job_ends_and_passes_over_new_fields(script):
    ended = script.call([job(), job("running"), job("succeeded", added_later=1)], "wait", "j1")
    assert ended.state == "succeeded"
    assert all(float(request.url.params["wait"]) > 0 for request in script.requests)
    assert all(request.extensions["timeout"]["read"] == 80 for request in script.requests)


def test_wait_gives_up_and_keeps_the_job(script):
    with pytest.raises(WaitTimeoutError, match="job j1 is still running") as raised:
        script.call([job("running")], "wait", "j1", timeout_s=0)
    assert raised.value.job.id == "j1"


def test_plan_says_why_there_is_no_scheme(script):
    failed = job("failed", error={"code": "crashed", "message": "the solver crashed 3 times"})
    with pytest.raises(JobFailedError, match="j1 ended as failed with no scheme: the solver crashed 3 times"):
        script.call([job(), failed], "plan", SNAPSHOT)


@pytest.mark.parametrize(("ue", "segment"), [("a/b?c#d", b"a%2Fb%3Fc%23d"), ("..", b"%2E%2E")])
def test_an_id_stays_one_segment_under_the_base_path(script, ue, segment):
    with pytest.raises(ApiError):
        script.call([problem(404, "x")], "explain", "j1", ue, settings={"api_key": "secret\n"})
    assert script.requests[0].url.raw_path == b"/asra/v1/jobs/j1/ues/" + segment
    assert script.requests[0].headers["authorization"] == "Bearer secret"


def test_a_model_a_dict_and_bytes_are_the_same_snapshot(script):
    ues = [Ue(id="u", measurements=[Measurement(node="a", rssi_dbm=-60)])]
    plain = SNAPSHOT | {"ues": [{"id": "u", "measurements": [{"node": "a", "rssi_dbm": -60}]}]}
    for snapshot in Snapshot(nodes=[Node(id="a", kind="ap")], ues=ues), plain, json.dumps(plain).encode():
        script.call([job()] * 3, "submit", snapshot)
    assert [json.loads(request.content) for request in script.requests] == [plain] * 3


@pytest.mark.parametrize("settings", [{"url": "planner.example"}, {"url": "http://a:b"}, {"api_key": "a\nb"}])
def test_bad_settings_are_refused_at_once(settings):
    with pytest.raises(ValueError, match=r"URL|API key"):
        Client(**settings)


def test_both_clients_have_the_same_calls():
    def calls(client, close):
        return {name for name in dir(client) if not name.startswith("_")} - {close}

    assert calls(Client, "close") == calls(AsyncClient, "aclose")


def test_importing_the_client_loads_nothing_heavy():
    code = "import sys, asra.client; print({'utmax', 'numpy', 'polars', 'fastapi'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
