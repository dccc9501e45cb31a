"""The routes that a controller uses around a plan."""

import csv
import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import quote

import pytest

from tests.services.processes import eventually
from tests.services.receiver import Receiver
from tests.services.snapshots import city, new_name, patient, small


def at(minute):
    return f"2026-03-02T09:{minute:02}:00Z"


def report(replica, job, *outcomes):
    body = [{"ue": ue, "result": result} for ue, result in outcomes]
    return replica.http.post(job["links"]["self"] + "/outcomes", json=body)


def test_an_evaluation_says_whether_to_plan_and_leaves_no_job(api):
    snapshot = small(network=new_name())
    poor = api.http.post("/v1/evaluations", json=snapshot).raise_for_status().json()
    assert (poor["replan"], poor["utility"]) == (True, pytest.approx(math.log(25)))
    assert poor["gap"] == pytest.approx(3, abs=1e-3)
    snapshot["ues"][0]["serving"] = "ap"
    assert api.http.post("/v1/evaluations", json=snapshot).json()["replan"] is False
    snapshot["nodes"][1]["max_ues"] = 0
    infeasible = api.http.post("/v1/evaluations", json=snapshot).json()
    assert (infeasible["replan"], infeasible["utility"], infeasible["gap"]) == (True, None, None)
    assert api.http.get("/v1/jobs", params={"network": snapshot["network"]}).json()["jobs"] == []


def test_validate_only_warns_and_stores_nothing(api):
    snapshot = small(network=new_name())
    snapshot["ues"][1]["measurements"].append({"node": "ap", "rssi_dbm": -99})
    answer = api.http.post("/v1/jobs?validate_only=true", json=snapshot)
    assert (answer.status_code, answer.json()["valid"], len(answer.json()["warnings"])) == (200, True, 1)
    assert api.http.get("/v1/jobs", params={"network": snapshot["network"]}).json()["jobs"] == []


def test_supersede_cancels_only_the_networks_older_queued_jobs(api, other, busy):
    network = new_name()
    older, newer = (api.submit(patient(network=network, measured_at=at(minute))) for minute in (1, 3))
    elsewhere = api.submit(patient(network=new_name(), measured_at=at(1)))
    job = other.submit(patient(network=network, measured_at=at(2)), supersede=True)
    assert [api.job(each)["state"] for each in (older, newer, elsewhere)] == ["cancelled", "queued", "queued"]
    assert api.job(older)["error"] == {"code": "superseded", "message": f"Superseded by job {job['id']}."}


def test_the_newest_scheme_is_that_of_the_newest_snapshot(api, other, refused):
    network = f"north/Zürich {new_name()}?"
    path = f"/v1/networks/{quote(network, safe='')}/scheme"
    refused(other.http.get(path), 404, "not_found")
    fresh = api.plan(small(network=network, measured_at=at(2)))
    api.plan(small(network=network, measured_at=at(1)))
    answer = other.http.get(path)
    assert (answer.json(), answer.headers["content-location"]) == (
        api.scheme(fresh),
        fresh["links"]["scheme"],
    )


def test_exports_and_the_report(api, other, refused):
    job = api.plan(small())

    def export(name, **query):
        return other.http.get(job["links"]["scheme"], params={"format": name, **query})

    rows = csv.DictReader(export("csv").text.removeprefix("\ufeff").splitlines())
    assert "ue-near" in [row["ue"] for row in rows]
    assert [skipped["ue"] for skipped in export("a1").json()["skipped"]] == ["ue-near"]
    for name in ("hostapd", "ubus"):
        assert "ue-near" in export(name, disassociate_after=10).raise_for_status().text
    for name in ("json", "csv"):
        assert "disassociate_after" in refused(export(name, disassociate_after=10), 422, "invalid_input")
    page = other.http.get(job["links"]["report"])
    assert page.headers["content-type"].startswith("text/html")
    assert "ue-near" in page.text


@pytest.mark.parametrize("ue", ["plain", "a/b c?#%", "imsi/scheme", "设备\n"])
def test_any_ue_can_be_explained(api, other, refused, ue):
    snapshot = small()
    snapshot["ues"][0]["id"] = ue
    path = api.plan(snapshot)["links"]["self"] + "/ues/"
    why = other.http.get(path + quote(ue, safe="")).raise_for_status().json()
    changes = {option["node"]: option["utility_change"] for option in why["alternatives"]}
    assert (why["ue"], why["node"], changes["bs"]) == (ue, "ap", pytest.approx(math.log(25 / 400)))
    refused(other.http.get(path + "nobody"), 404, "not_found")


def test_a_failed_move_is_not_asked_for_again_until_its_back_off_ends(api, other):
    network = new_name()
    job = api.plan(small(network=network, measured_at=at(0)))
    assert report(other, job, ("ue-near", "failed")).json() == {"recorded": 1, "repeated": 0}
    assert report(api, job, ("ue-near", "failed")).json() == {"recorded": 0, "repeated": 1}
    soon = api.scheme(api.plan(small(network=network, measured_at=at(1))))
    assert (soon["handovers"], len(soon["warnings"])) == ([], 1)
    assert api.plan(small(network=new_name(), measured_at=at(1)))["result"]["handovers"] == 1
    assert api.plan(small(network=network, measured_at=at(6)))["result"]["handovers"] == 1
    assert other.metric("asra_network_failed_moves_total", network=network) == 1


def test_a_ue_that_just_moved_is_held(api, other):
    network = new_name()
    report(other, api.plan(small(network=network)), ("ue-near", "done")).raise_for_status()
    faded = small(network=network, policy={"min_dwell_s": 3600})
    faded["ues"][0]["serving"] = "ap"
    faded["ues"][0]["measurements"][1]["rate_mbps"] = 1
    assert api.plan(faded)["result"]["handovers"] == 0
    assert api.plan(faded | {"policy": {"min_dwell_s": 0}})["result"]["handovers"] == 1
    assert other.metric("asra_network_reversed_moves_total", network=network) == 1


def test_concurrent_reports_are_all_remembered(api, other):
    snapshot = city(40, network=new_name())
    job = api.plan(snapshot)
    ues = [move["ue"] for move in api.scheme(job)["handovers"]][:6]
    with ThreadPoolExecutor(6) as threads:
        list(threads.map(lambda to, ue: report(to, job, (ue, "failed")), [api, other] * 3, ues))
    assert len(ues) == 6
    assert set(api.scheme(api.plan(snapshot))["basis"]["steering"]["backed_off"]) == set(ues)


def test_bad_outcomes(api, refused):
    job = api.plan(small(network=new_name()))
    assert "ue-far" in refused(report(api, job, ("ue-far", "done")), 422, "invalid_input")
    assert "[0].result" in refused(report(api, job, ("ue-near", "maybe")), 422, "invalid_input")
    refused(api.http.post(job["links"]["self"] + "/outcomes", content=b"[{"), 400, "malformed")
    assert "network" in refused(report(api, api.plan(small()), ("ue-near", "done")), 422, "invalid_input")


@pytest.mark.parametrize(
    ("failures", "tries", "result"), [(0, 1, "delivered"), (2, 3, "delivered"), (9, 3, "abandoned")]
)
def test_a_webhook_is_signed_and_retried_within_a_bound(api, other, webhooks, failures, tries, result):
    def count():
        return other.metric("asra_webhook_deliveries_total", result=result)

    before = count()
    job = api.plan(small(), callback=webhooks.url(failures))
    eventually(lambda: count() > before, "the last try")
    event = {"type": "job.succeeded", "timestamp": job["finished_at"], "data": job}
    assert webhooks.events[job["id"]] == [event] * tries
    assert other.metric("asra_webhooks_pending") == 0


def test_a_callback_that_the_operator_has_not_allowed_is_refused(api, refused):
    with closing(Receiver()) as stranger:
        answer = api.http.post("/v1/jobs", params={"callback": stranger.url()}, json=small())
    assert "ASRA_WEBHOOK_HOSTS" in refused(answer, 422, "invalid_input")
