"""Bad requests are refused at submission, and the answer names the place."""

import gzip
import json
import re
import socket
import sys
from pathlib import Path

import pytest

from tests.services.snapshots import new_name, small

MEGABYTE = 2**20


def with_ue(**fields):
    snapshot = small()
    snapshot["ues"][1] |= fields
    return snapshot


def pins_that_cannot_hold():
    snapshot = small()
    snapshot["nodes"][0]["max_ues"] = 1
    return snapshot | {"ues": [ue | {"pinned": True} for ue in snapshot["ues"]]}


@pytest.mark.parametrize(
    ("snapshot", "named"),
    [
        (with_ue(measurements=[{"node": "nowhere", "rate_mbps": 1}]), "nowhere"),
        (with_ue(id="ue-near"), "ue-near"),
        (with_ue(weight=float("nan")), "ues[1].weight"),
        (with_ue(weight=-1), "ues[1].weight"),
        (with_ue(wieght=1), "wieght"),
        (pins_that_cannot_hold(), "node 'bs'"),
        (small(solver={"time_limit_s": 4000}), "solver.time_limit_s"),
        (small(solver={"algorithm": "prmax"}, policy={"max_handovers": 1}), "policy.max_handovers"),
        (small(measured_at="0001-01-01T00:00:00+01:00"), "measured_at"),
        (small(measured_at="9999-12-31T23:59:59.999999Z"), "measured_at"),
    ],
)
def test_a_bad_snapshot_makes_no_job(api, refused, snapshot, named):
    network = new_name()
    for path in ("/v1/jobs", "/v1/jobs?validate_only=true", "/v1/evaluations"):
        answer = api.http.post(path, content=json.dumps(snapshot | {"network": network}))
        assert named in refused(answer, 422, "invalid_input").replace('"', "'")
    assert api.http.get("/v1/jobs", params={"network": network}).json()["jobs"] == []


@pytest.mark.parametrize(
    ("body", "headers", "status", "code"),
    [
        (b"", {}, 400, "malformed"),
        (b'{"nodes": [', {}, 400, "malformed"),
        (b"not json", {"Content-Type": "application/json"}, 400, "malformed"),
        (b"[1, 2]", {"Content-Type": "application/json"}, 422, "invalid_input"),
        (b"{}", {"Content-Encoding": "gzip"}, 400, "malformed"),
        (gzip.compress(b"{}", mtime=0)[:-6], {"Content-Encoding": "gzip"}, 400, "malformed"),
        (b"{}", {"Content-Encoding": "br"}, 415, "unsupported_format"),
        (b"ue,node", {"Content-Type": "text/csv"}, 415, "unsupported_format"),
        (b"--b\r\n", {"Content-Type": "multipart/form-data; boundary=b"}, 400, "malformed"),
        (b"--b\r\n", {"Content-Type": "multipart/form-data"}, 400, "malformed"),
    ],
)
def test_a_body_that_cannot_be_read(api, refused, body, headers, status, code):
    refused(api.http.post("/v1/jobs", content=body, headers=headers), status, code)


@pytest.mark.parametrize(
    ("files", "named"),
    [
        ({"nodes": b"id,kind\n"}, "measurements"),
        ({"readings": b"ue,node\n"}, "readings"),
        ({"measurements": b"ue,node,rate_mbps\n1,a,5\n", "options": b'{"knd": "ap"}'}, "options.knd"),
        ({"measurements": ("r.csv", b"ue,node,rssi_dbm\n1,a,-50\n2,a,loud\n")}, "r.csv"),
    ],
)
def test_a_bad_form(api, refused, files, named):
    assert named in refused(api.http.post("/v1/jobs", files=files), 422, "invalid_input")


@pytest.mark.parametrize(
    ("method", "path", "named"),
    [
        ("POST", "/v1/jobs?validate=true", "validate"),
        ("POST", "/v1/jobs?wait=nan", "wait"),
        ("POST", "/v1/jobs?supersede=true", "network"),
        ("POST", "/v1/jobs?supersede=true&validate_only=true", "network"),
        ("GET", "/v1/jobs?status=failed", "status"),
        ("GET", "/v1/jobs?state=done", "state"),
        ("GET", "/v1/jobs/0/scheme?format=xml", "format"),
    ],
)
def test_a_bad_parameter(api, refused, method, path, named):
    assert named in refused(api.http.request(method, path, json=small()), 422, "invalid_input")


def test_unknown_routes_and_methods(api, refused):
    refused(api.http.get("/v2/jobs"), 404, "not_found")
    refused(api.http.get("/v1/jobs/%00"), 404, "not_found")
    answer = api.http.put("/v1/jobs")
    refused(answer, 405, "method_not_allowed")
    assert answer.headers["allow"] == "GET, POST"


def test_a_declared_excess_is_refused_before_the_body_is_sent(api):
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: {10**12}\r\n"
    with socket.create_connection((api.http.base_url.host, api.http.base_url.port)) as connection:
        connection.sendall(f"{head}Authorization: Bearer first-key\r\n\r\n".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_an_undeclared_or_packed_excess_is_refused_in_bounded_memory(api, refused, need):
    need(sys.platform == "linux", "Linux, which records a process's peak memory")

    def peak_mb(process):
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024

    spaces = b" " * MEGABYTE
    gigabyte = gzip.compress(spaces) * 1000
    before = {process: peak_mb(process) for process in (api.process, *api.children())}
    for request in (
        {"content": (spaces for _ in range(100))},
        {"content": gigabyte, "headers": {"Content-Encoding": "gzip"}},
        {"files": {"measurements": ("r.csv.gz", gigabyte)}},
    ):
        refused(api.http.post("/v1/jobs", **request), 413, "too_large")
    assert max(peak_mb(process) - peak for process, peak in before.items()) < 80
