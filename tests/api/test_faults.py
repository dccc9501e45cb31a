"""A 202 is a promise, whatever happens to the processes."""

import signal
import subprocess
import sys
import time

import pytest

from tests.services.processes import PATIENCE_S, environment, eventually, is_gone
from tests.services.snapshots import endless, faults, patient, small

only_embedded = pytest.mark.parametrize("deployment", ["embedded"], indirect=True)
only_cluster = pytest.mark.parametrize("deployment", ["cluster"], indirect=True)


def test_jobs_survive_kill_9_and_no_child_does(deployment, api, busy):
    [worker] = deployment.workers
    queued = api.submit(patient())
    children = worker.children()
    # A stopped child cannot notice anything by itself, like one that is stuck in native code.
    worker.solver_of(busy["id"]).suspend()
    worker.kill()
    eventually(lambda: all(map(is_gone, children)), "the children to end")
    worker.start()
    api.cancel(api.running(busy, after=busy))
    assert faults(endless(), api.scheme(busy)) == []
    assert api.ended(queued)["state"] == "succeeded"


def test_a_job_that_keeps_crashing_fails_with_the_reason(deployment, api, busy, refused):
    [worker] = deployment.workers
    restarts = api.metric("asra_worker_restarts_total", reason="crashed")
    worker.solver_of(busy["id"]).kill()
    api.running(busy, after=busy)
    worker.solver_of(busy["id"]).send_signal(signal.SIGABRT)
    job = api.ended(busy)
    assert (job["state"], job["error"]["code"]) == ("failed", "crashed")
    assert "Abort" in refused(api.http.get(job["links"]["scheme"]), 409, "no_scheme")
    assert api.metric("asra_worker_restarts_total", reason="crashed") == restarts + 2
    assert api.plan(small())["state"] == "succeeded"


def test_sigterm_lets_a_running_job_end_and_starts_no_other(deployment, api, other, busy, refused):
    [worker] = deployment.workers
    queued, children = api.submit(patient()), worker.children()
    worker.process.terminate()
    worker.await_event("Draining")
    if worker is api:
        refused(api.http.post("/v1/jobs", json=small()), 503, "stopping")
        assert (api.http.get("/readyz").status_code, api.http.get("/healthz").status_code) == (503, 200)
    assert other.cancel(busy)["result"] is not None
    assert worker.process.wait() == 0
    assert all(map(is_gone, children))
    assert worker.events("Job started")[-1]["job_id"] == busy["id"]
    worker.start()
    assert api.ended(queued)["state"] == "succeeded"


@only_embedded
def test_a_second_signal_puts_the_running_job_back(api, busy):
    api.process.terminate()
    api.await_event("Draining")
    give_up_at = time.monotonic() + PATIENCE_S
    # However late a further one comes, up to the process's last moment, the exit is clean.
    while api.process.poll() is None:
        assert time.monotonic() < give_up_at, "the drain was not cut short"
        api.process.terminate()
        time.sleep(0.005)
    assert api.process.returncode == 0
    api.start()
    assert api.running(busy, after=busy)["error"] is None


@only_embedded
def test_a_lost_reader_is_replaced(api):
    for child in api.children():
        child.kill()
        eventually(lambda child=child: is_gone(child), "the child to end")
    assert api.plan(small())["state"] == "succeeded"


@only_embedded
def test_a_second_service_on_the_folder_is_refused(api, busy):
    settings = environment(port=0, data_dir=api.settings["data_dir"])
    with api.pausing(busy):
        second = subprocess.run(
            [sys.executable, "-m", "asra", "serve"], env=settings, capture_output=True, text=True
        )
    assert second.returncode == 2
    assert second.stderr.startswith("error: Another service is using the data folder")
    assert api.job(busy)["state"] == "running"


@only_cluster
def test_jobs_run_while_the_broker_is_down_and_it_is_used_again_after(deployment, api):
    [worker] = deployment.workers
    deployment.redis.kill()
    try:
        assert api.plan(small())["state"] == "succeeded"
    finally:
        deployment.redis.start()
    wakes = len(worker.events("Woken by the broker"))
    eventually(
        lambda: api.plan(small()) and len(worker.events("Woken by the broker")) > wakes, "a wake-up", 60
    )


@only_cluster
def test_a_worker_that_comes_back_cannot_write_a_second_result(deployment, api):
    [worker] = deployment.workers
    job = api.running(api.submit(endless()))
    worker.process.send_signal(signal.SIGSTOP)
    try:
        eventually(lambda: api.job(job)["state"] == "queued", "the lease to run out")
        ended = api.cancel(job)
    finally:
        worker.process.send_signal(signal.SIGCONT)
    assert api.plan(patient())["state"] == "succeeded"
    assert (api.job(job), ended["result"]) == (ended, None)


@only_cluster
def test_a_crash_of_the_database_is_ridden_out(deployment, api, other, busy, refused):
    with deployment.workers[0].pausing(busy):
        deployment.postgres.crash()
        try:
            refused(api.http.post("/v1/jobs", json=small()), 503, "store_unavailable")
            assert (api.http.get("/readyz").status_code, api.http.get("/healthz").status_code) == (503, 200)
            assert api.metric("asra_store_up") == 0
        finally:
            deployment.postgres.start()
    assert other.cancel(busy)["state"] == "cancelled"
    assert api.plan(patient())["state"] == "succeeded"
