import math
import shutil
import subprocess

import pytest

from tests.services.processes import eventually
from tests.services.snapshots import endless, new_name, patient, small


def test_a_job_is_counted_once_whichever_replica_is_asked(api, other):
    series = [
        ("asra_jobs_submitted_total", {}),
        ("asra_jobs_finished_total", {"outcome": "succeeded"}),
        ("asra_jobs", {"state": "succeeded"}),
        ("asra_queue_wait_seconds_count", {}),
        ("asra_solve_duration_seconds_bucket", {"algorithm": "auto", "le": "+Inf"}),
        ("asra_solve_iterations_count", {"algorithm": "auto"}),
        ("asra_solve_gap_ratio_bucket", {"algorithm": "auto", "le": "1e-06"}),
    ]
    before = [api.metric(name, **labels) for name, labels in series]
    api.plan(small(solver={"gap": 0}))
    assert [other.metric(name, **labels) - 1 for name, labels in series] == before
    assert other.metric("asra_solve_phase_seconds_total", algorithm="auto") > 0
    assert api.metric("asra_http_requests_total", method="POST", route="/v1/jobs", status="200") >= 1


def test_the_queue_and_the_workers(api, other, busy):
    api.submit(patient())
    assert (other.metric("asra_queue_depth"), other.metric("asra_jobs", state="running")) == (1, 1)
    assert other.metric("asra_queue_oldest_age_seconds") > 0
    eventually(lambda: other.metric("asra_workers") == 1, "the worker to be counted")


def test_a_time_limit_is_counted(api):
    before = api.metric("asra_solve_time_limits_total", algorithm="asrao")
    job = api.plan(endless(time_limit_s=0.2))
    assert (job["state"], job["result"]["status"]) == ("succeeded", "time_limit")
    assert api.metric("asra_solve_time_limits_total", algorithm="asrao") == before + 1


def test_a_networks_figures_are_those_of_its_newest_snapshot(api, other):
    network = f'say "{new_name()}\\'
    api.plan(small(network=network, measured_at="2999-01-01T00:00:00Z", policy={"max_handovers": 0}))
    api.plan(small(network=network))
    api.plan(small(network=network, measured_at="2001-01-01T00:00:00Z", policy={"max_handovers": 0}))

    def figure(name, **labels):
        return other.metric(f"asra_network_{name}", network=network, **labels)

    assert (figure("served_ues"), figure("ues", tier="ap"), figure("handovers_total")) == (2, 1, 1)
    assert figure("throughput_bytes_per_second", tier="ap") == pytest.approx(40e6 / 8)
    assert figure("gain_ratio") == pytest.approx(math.sqrt(40 * 10) / 5 - 1)
    assert figure("fairness_ratio") == pytest.approx(50**2 / (2 * (40**2 + 10**2)))


def test_promtool_finds_no_fault(api, need):
    promtool = need(shutil.which("promtool"), "promtool (apt install prometheus)")
    api.plan(small(network=new_name()))
    text = api.http.get("/metrics").content
    checked = subprocess.run([promtool, "check", "metrics"], input=text, capture_output=True)
    assert checked.returncode == 0, checked.stderr
