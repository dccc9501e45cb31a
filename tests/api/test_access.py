"""API keys, and what may be seen without one."""

import json
import re

import httpx
import pytest
from fastapi import Request

from asra.api.auth import Access
from asra.jobs.refusals import RefusalError
from asra.settings import Settings
from tests.services.processes import eventually
from tests.services.snapshots import new_name, small

OPEN = {"/healthz", "/readyz"}


@pytest.fixture
def stranger(api):
    with httpx.Client(base_url=api.url, trust_env=False, timeout=60) as client:
        yield client


def test_every_route_but_the_health_checks_needs_a_key(api, stranger, refused):
    job = api.plan(small(network="guarded"))
    paths = stranger.get("/openapi.json").json()["paths"]
    assert {"/", "/metrics", "/v1/jobs/{id}/report"} < set(paths)
    for template, operations in paths.items():
        path = template.format(id=job["id"], other=job["id"], ue="ue-near", network="guarded")
        for method in operations:
            for headers in ({}, {"Authorization": "Bearer first-ke"}, {"Authorization": "Bearer"}):
                answer = stranger.request(method, path, headers=headers)
                if template in OPEN:
                    assert answer.status_code == 200
                else:
                    refused(answer, 401, "unauthorized")
                    assert "Bearer" in answer.headers["www-authenticate"]
    assert stranger.get("/v1/jobs", headers={"Authorization": "bearer second-key"}).status_code == 200


def test_a_browser_can_read_with_the_key_but_other_sites_cannot_make_it_write(api, stranger, refused):
    assert "<table" in stranger.get("/", auth=("anyone", "first-key")).text
    refused(stranger.get("/", auth=("first-key", "wrong")), 401, "unauthorized")
    refused(stranger.post("/v1/jobs", json=small(), auth=("", "first-key")), 401, "unauthorized")
    from_elsewhere = api.http.post("/v1/jobs", json=small(), headers={"Sec-Fetch-Site": "cross-site"})
    refused(from_elsewhere, 403, "cross_site")


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:1", "[::1]", "[::1]:8000"])
def test_without_keys_loopback_names_are_answered(service, host):
    assert service.http.get("/v1/jobs", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["example.com:8000", "localhost.example.com", "127.0.0.1.example.com", "["])
def test_without_keys_other_names_reach_only_the_health_checks(service, refused, host):
    refused(service.http.get("/v1/jobs", headers={"Host": host}), 403, "cross_site")
    assert service.http.get("/healthz", headers={"Host": host}).status_code == 200


def test_with_keys_any_name_is_answered(api):
    assert api.http.get("/v1/jobs", headers={"Host": "asra.example.com"}).status_code == 200


@pytest.mark.parametrize("guard", [{"allow_no_auth": True}, {"api_keys": "key"}, {}])
def test_a_list_of_hosts_is_held_to_whatever_else_guards_the_service(guard):
    access = Access(Settings(allowed_hosts="API, *.ops.example, 10.1.0.0/16, fd00::1", **guard))

    def check(host):
        access.check_host(Request({"type": "http", "headers": [(b"host", host.encode())]}))

    for host in ("api:8000", "Api.", "a.b.ops.example", "10.1.2.3:80", "[fd00::1]:80", "localhost", "[::1]"):
        check(host)
    for host in ("api.example", "devops.example", "ops.example", "10.2.0.1", "10.1.2.3.example", ""):
        with pytest.raises(RefusalError, match="ASRA_ALLOWED_HOSTS"):
            check(host)


def test_the_docs_page_has_all_its_assets_here(stranger):
    assets = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", stranger.get("/docs").text)
    assert len(assets) >= 3
    for asset in assets:
        assert re.match(r"/\w", asset)
        assert stranger.get(asset).status_code == 200


def test_logs_carry_request_and_job_ids_but_no_ue_id_or_key(deployment, api):
    ue, request_id = f"imsi-{new_name()}", new_name()
    snapshot = small(network=new_name())
    snapshot["ues"][0]["id"] = ue
    job = api.http.post("/v1/jobs?wait=300", json=snapshot, headers={"X-Request-Id": request_id}).json()
    path = job["links"]["self"]
    api.http.get(f"{path}/ues/{ue}").raise_for_status()
    api.http.post(f"{path}/outcomes", json=[{"ue": ue, "result": "failed"}]).raise_for_status()
    for mistake in (f"/v1/jobs/{ue}", f"/{ue}", f"/v1/jobs?{ue}=1"):
        assert api.http.get(mistake).is_client_error
    assert ue in api.http.post("/v1/jobs", json=snapshot | {"ues": snapshot["ues"] * 2}).text

    def messages():
        events = [event for program in deployment.programs for event in program.events()]
        ours = [event for event in events if event.get("job_id") == job["id"]]
        return {event["message"] for event in ours if event.get("request_id") == request_id}

    eventually(lambda: messages() >= {"Request", "Job started", "Job ended"}, "the job's log lines")
    [start] = [
        line
        for each in deployment.workers
        for line in each.events("Job started")
        if line["job_id"] == job["id"]
    ]
    assert (start["level"], start["key_name"], start["ues"]) == ("info", "ASRA_API_KEYS", 2)
    logs = "".join(program.log_file.read_text() for program in deployment.programs)
    assert all(json.loads(line)["level"] for line in logs.splitlines())
    for secret in (ue, "first-key"):
        assert secret not in logs + api.http.get("/metrics").text
