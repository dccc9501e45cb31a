"""A job's life, on each back end."""

import gzip
import json
import math
from concurrent.futures import ThreadPoolExecutor

import pytest

from asra.schema import Scheme
from tests.services.snapshots import city, faults, new_name, patient, small

BEST = pytest.approx(math.log(400))


def test_submit_poll_and_fetch(api, other):
    accepted = api.http.post("/v1/jobs", json=small())
    assert accepted.status_code == 202
    assert accepted.headers["location"] == f"/v1/jobs/{accepted.json()['id']}"
    job = other.ended(accepted.json())
    assert (job["state"], job["error"], job["ues"], job["nodes"]) == ("succeeded", None, 2, 2)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    scheme = Scheme.model_validate(other.scheme(job))
    assert (scheme.status, scheme.utility, job["result"]["utility"]) == ("optimal", BEST, BEST)
    assert [(move.ue, move.to) for move in scheme.handovers] == [("ue-near", "ap")]


def test_wait_answers_200_only_for_a_job_that_ends_in_time(api, busy):
    late = api.http.post("/v1/jobs?wait=0.05", json=patient())
    assert (late.status_code, late.json()["state"]) == (202, "queued")
    api.cancel(busy)
    timely = api.http.post("/v1/jobs?wait=300", json=small())
    assert (timely.status_code, timely.json()["state"]) == (200, "succeeded")


def test_a_gzipped_body_larger_than_the_memory_spool(api, other):
    snapshot = city(6000, solver={"algorithm": "prmax"})
    headers = {"Content-Type": "application/json", "Content-Encoding": "gzip"}
    body = gzip.compress(json.dumps(snapshot).encode(), compresslevel=0)
    assert len(body) > 2**20
    job = api.http.post("/v1/jobs?wait=300", content=body, headers=headers).json()
    plain = other.http.get(job["links"]["scheme"], headers={"Accept-Encoding": "identity"})
    assert "content-encoding" not in plain.headers
    assert plain.json() == other.scheme(job)
    assert faults(snapshot, plain.json()) == []


def test_tables_can_be_uploaded(api, other):
    files = {
        "measurements": ("r.csv", "device,node,rate_mbps\n1,bs,10\n1,ap,40\n2,bs,10\n"),
        "nodes": ("n.csv", "id,kind\nbs,bs\nap,ap\n"),
    }
    options = {"options": json.dumps({"column": {"ue": "device"}, "network": "tables"})}
    job = api.http.post("/v1/jobs?wait=300", files=files, data=options).raise_for_status().json()
    assert (job["network"], job["result"]["utility"]) == ("tables", BEST)
    understood = other.http.get(job["links"]["self"] + "/snapshot").json()
    assert faults(understood, other.scheme(job)) == []


def test_a_running_job_shows_its_bounds_and_keeps_its_scheme_when_cancelled(other, busy, refused):
    progress = other.job(busy)["progress"]
    assert "running" in refused(other.http.get(busy["links"]["scheme"]), 409, "no_scheme")
    job = other.cancel(busy)
    scheme = other.scheme(job)
    assert (job["state"], scheme["status"]) == ("cancelled", "cancelled")
    assert progress["lower_bound"] - 1e-6 <= scheme["utility"] <= scheme["upper_bound"]
    assert faults(other.http.get(job["links"]["self"] + "/snapshot").json(), scheme) == []


def test_cancel_ends_a_queued_job_and_leaves_an_ended_one(api, other, busy, refused):
    job = other.cancel(api.submit(patient()))
    assert (job["state"], job["result"], job["attempts"]) == ("cancelled", None, 0)
    refused(api.http.get(job["links"]["scheme"]), 409, "no_scheme")
    api.cancel(busy)
    done = api.plan(small())
    assert other.cancel(done) == done


def test_deleting_a_running_job_frees_its_solver(api, other, busy, refused):
    assert other.http.delete(busy["links"]["self"]).status_code == 204
    refused(api.http.get(busy["links"]["self"]), 404, "not_found")
    refused(api.http.delete(busy["links"]["self"]), 404, "not_found")
    assert api.plan(patient())["state"] == "succeeded"


def test_a_small_job_overtakes_a_huge_one(api, busy):
    waiting = api.submit(patient())
    assert api.plan(small())["state"] == "succeeded"
    assert (api.job(busy)["state"], api.job(waiting)["state"]) == ("running", "queued")


def test_pages_of_the_list_stay_whole_while_jobs_arrive(api, other):
    network = new_name()
    ids = [api.plan(small(network=network))["id"] for _ in range(3)]
    query = {"network": network, "state": "succeeded", "limit": 2}
    first = other.http.get("/v1/jobs", params=query).json()
    api.plan(small(network=network))
    second = other.http.get("/v1/jobs", params=query | {"cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
    assert second["next_cursor"] is None
    assert other.http.get("/v1/jobs", params=query | {"state": "failed"}).json()["jobs"] == []


def test_an_idempotency_key_makes_one_job_of_concurrent_submissions(api, other, refused):
    network, key = new_name(), {"Idempotency-Key": new_name()}

    def post(replica, **fields):
        return replica.http.post("/v1/jobs", json=small(network=network, **fields), headers=key)

    with ThreadPoolExecutor(12) as threads:
        ids = {answer.raise_for_status().json()["id"] for answer in threads.map(post, [api, other] * 6)}
    [job] = api.http.get("/v1/jobs", params={"network": network}).json()["jobs"]
    assert ids == {job["id"]}
    assert job["id"] in refused(post(other, policy={"beta": 1}), 422, "idempotency_key_reused")


def test_a_full_queue_is_429_but_still_knows_its_jobs(api, other, busy, refused):
    large = {"content": json.dumps(patient()) + " " * 2**19, "headers": {"Idempotency-Key": new_name()}}
    first = api.http.post("/v1/jobs", **large).json()
    with ThreadPoolExecutor(14) as threads:
        answers = list(threads.map(lambda to: to.http.post("/v1/jobs", json=patient()), [api, other] * 7))
    assert sorted(answer.status_code for answer in answers) == [202] * 9 + [429] * 5
    full = other.http.post("/v1/jobs", content=large["content"])
    refused(full, 429, "queue_full")
    assert int(full.headers["retry-after"]) > 0
    assert other.http.post("/v1/jobs", **large).json()["id"] == first["id"]


@pytest.mark.parametrize("form", ["converted", "uploaded"])
def test_real_scans_reach_their_optimum(embedded, shared_data, tmp_path, form):
    from asra.cli.main import main

    scans, http = shared_data("uji-validation.csv"), embedded.api.http
    if form == "converted":
        flags = ["--kind", "ap", "--node-columns", "WAP*", "--missing", "100"]
        with pytest.raises(SystemExit, match="0"):
            main(["convert", str(scans), *flags, "-o", str(tmp_path / "uji.json")])
        body = {"json": json.loads((tmp_path / "uji.json").read_text()) | {"solver": {"gap": 0}}}
    else:
        options = {"kind": "ap", "node_columns": "WAP*", "missing": [100], "solver": {"gap": 0}}
        body = {"files": {"measurements": scans.read_bytes()}, "data": {"options": json.dumps(options)}}
    result = http.post("/v1/jobs?wait=300", **body).raise_for_status().json()["result"]
    assert (result["status"], result["served"], result["unserved"]) == ("optimal", 1101, 10)
    assert result["utility"] == pytest.approx(2064.8617, abs=1e-4)
