"""A full disk, and retention."""

import json
import sys

import psutil
import pytest

from tests.services.processes import eventually
from tests.services.snapshots import city, small


@pytest.mark.parametrize("deployment", ["embedded"], indirect=True)
def test_a_disk_that_takes_no_more_refuses_new_jobs_and_keeps_old_ones(api, refused, need):
    need(sys.platform == "linux", "Linux, to limit the files of a running process")
    old = api.plan(small())
    scheme, process = api.scheme(old), psutil.Process(api.process.pid)
    room = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (4096, room[1]))
    try:
        for body in (json.dumps(small()), json.dumps(small()) + " " * 2**21):
            assert "disk is full" in refused(api.http.post("/v1/jobs", content=body), 507, "disk_full")
        assert api.scheme(old) == scheme
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, room)
    assert api.plan(city(200))["state"] == "succeeded"
    assert api.job(old) == old


def test_the_reserve_retention_and_open_metrics(start_service, refused):
    service = start_service(api_keys="key", open_metrics=True)
    assert service.http.get("/metrics", headers={"Authorization": ""}).status_code == 200
    job = service.submit(small())
    service.kill()
    service.settings |= {"min_free_mb": 10**9, "retention_hours": 1e-4}
    service.start()
    refused(service.http.post("/v1/jobs", json=small()), 507, "disk_full")
    assert "disk is full" in refused(service.http.get("/readyz"), 503, "not_ready")
    eventually(lambda: service.http.get(job["links"]["self"]).status_code == 404, "the job to end and expire")
    assert service.metric("asra_jobs_finished_total", outcome="succeeded") == 1
