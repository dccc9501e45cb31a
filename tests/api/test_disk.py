"""A full disk, and retention."""

import json
import sys
from contextlib import closing

import psutil
import pytest

from asra.jobs.store.opening import open_database
from asra.settings import Settings
from tests.services.processes import eventually
from tests.services.queued import queue_job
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


def test_the_reserve_retention_and_open_metrics(start_service, refused, tmp_path):
    with closing(open_database(Settings(data_dir=tmp_path))) as database:
        job_id = queue_job(database)
    settings = {"data_dir": tmp_path, "min_free_mb": 10**9, "retention_hours": 1e-4, "allowed_hosts": "api"}
    service = start_service(api_keys="key", open_metrics=True, **settings)
    assert service.http.get("/metrics", headers={"Authorization": "", "Host": "api"}).status_code == 200
    for path in ("/metrics", "/v1/jobs"):
        refused(service.http.get(path, headers={"Host": "elsewhere"}), 403, "cross_site")
    refused(service.http.post("/v1/jobs", json=small()), 507, "disk_full")
    assert "disk is full" in refused(service.http.get("/readyz"), 503, "not_ready")
    eventually(lambda: service.http.get(f"/v1/jobs/{job_id}").status_code == 404, "the job to end and expire")
    assert service.metric("asra_jobs_finished_total", outcome="succeeded") == 1
