"""A network's scheme, history and memory; what-if jobs; and clocks that are wrong."""

import math
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from urllib.parse import quote

import pytest

from asra.schema import History, NetworkPage, OutcomeMemory
from tests.services.snapshots import new_name, patient, small

FAR_AHEAD = "2062-01-01T00:00:00Z"


@pytest.fixture
def network():
    return f"a/b {new_name()}"


@pytest.fixture
def read(other, network):
    """`read(what)` gets that of the network, from another replica."""
    return lambda what, **query: other.http.get(
        f"/v1/networks/{quote(network, safe='')}/{what}", params=query
    )


def ago(seconds):
    return (datetime.now(UTC) - timedelta(seconds=seconds)).isoformat()


def report(api, job, result, **fields):
    outcome = {"ue": "ue-near", "result": result, **fields}
    return api.http.post(job["links"]["self"] + "/outcomes", json=[outcome])


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def test_a_snapshot_dated_far_ahead_is_warned_of_and_is_the_newest_only_until_the_next(api, network, read):
    def is_newest_after(measured_at):
        job = api.plan(small(network=network, measured_at=measured_at))
        return read("scheme").headers["content-location"] == job["links"]["scheme"]

    # The honest monitor is ten minutes late, so its snapshot is dated before the false one arrived.
    dates = [ago(700), FAR_AHEAD, ago(600), ago(650), FAR_AHEAD, ago(-3600), ago(-3610)]
    assert list(map(is_newest_after, dates)) == [True, True, True, False, True, True, True]
    assert codes(read("scheme").json()) == ["clock_ahead"]
    for path in ("/v1/jobs?validate_only=true", "/v1/evaluations"):
        assert codes(api.http.post(path, json=small(measured_at=FAR_AHEAD)).json()) == ["clock_ahead"]
        assert codes(api.http.post(path, json=small(measured_at=ago(-30))).json()) == []


def test_what_supersedes_what(api, busy, network, refused):
    misdated = api.submit(patient(network=network, measured_at=FAR_AHEAD))
    trial = api.submit(patient(network=network), what_if=True)
    assert "what-if" in refused(
        api.http.post("/v1/jobs?what_if=true&supersede=true", json=patient(network=network)),
        422,
        "invalid_input",
    )
    assert api.job(misdated)["state"] == "queued"
    api.submit(patient(network=network), supersede=True)
    assert [api.job(job)["state"] for job in (misdated, trial)] == ["cancelled", "queued"]


def test_a_late_monitor_does_not_lengthen_the_dwell_and_a_false_time_is_refused(api, network, refused):
    start = datetime.now(UTC) - timedelta(minutes=10)
    job = api.plan(small(network=network, measured_at=start.isoformat()))
    assert "[0].at" in refused(report(api, job, "done", at=FAR_AHEAD), 422, "invalid_input")
    assert report(api, job, "done").json()["recorded"] == 1
    reported_by_s = (datetime.now(UTC) - datetime.fromisoformat(job["created_at"])).total_seconds()

    def held(seconds):
        measured_at = (start + timedelta(seconds=seconds)).isoformat()
        later = api.plan(small(network=network, measured_at=measured_at, policy={"min_dwell_s": 40}))
        return api.scheme(later)["basis"]["steering"]["held"]

    assert (held(39), held(40 + reported_by_s)) == (["ue-near"], [])


def test_a_what_if_job_changes_nothing_of_its_network(api, network, read, refused):
    def known():
        series = [line for line in api.http.get("/metrics").text.splitlines() if network in line]
        documents = [read(what).json() for what in ("scheme", "history", "outcomes")]
        return [line for line in series if "age_seconds" not in line], documents

    first = api.plan(small(network=network), what_if=True)
    refused(read("scheme"), 404, "not_found")
    assert known()[0] == []
    live = api.plan(small(network=network, policy={"max_handovers": 0}))
    before = known()
    assert before[0]
    key = {"Idempotency-Key": new_name()}
    trial = api.http.post("/v1/jobs?what_if=true&wait=300", json=small(network=network), headers=key).json()
    assert (trial["what_if"], trial["result"]["handovers"], live["what_if"]) == (True, 1, False)
    refused(report(api, trial, "done"), 409, "what_if")
    refused(
        api.http.post("/v1/jobs", json=small(network=network), headers=key), 422, "idempotency_key_reused"
    )
    assert known() == before
    trials = api.http.get("/v1/jobs", params={"network": network, "what_if": True}).json()["jobs"]
    assert trials == [trial, first]


def test_two_schemes_are_compared(api, other, refused):
    still, moved = api.plan(small(policy={"max_handovers": 0})), api.plan(small())
    path = f"{still['links']['self']}/comparison/"
    compared = other.http.get(path + moved["id"]).raise_for_status().json()
    assert (compared["first"]["name"], compared["second"]["name"]) == (still["id"], moved["id"])
    assert [(ue["ue"], ue["node_first"], ue["node_second"]) for ue in compared["ues"]] == [
        ("ue-near", "bs", "ap")
    ]
    refused(other.http.get(path + "0"), 404, "not_found")


def test_the_list_the_history_and_the_age(api, other, network, read, refused):
    for what in ("history", "outcomes", "report"):
        refused(read(what), 404, "not_found")
    still = api.plan(small(network=network, measured_at=ago(2000), policy={"max_handovers": 0}))
    moved = api.plan(small(network=network, measured_at=ago(1000)))
    headers = read("scheme").headers
    assert 1000 <= int(headers["age"]) < 1300
    made_at = datetime.fromisoformat(moved["finished_at"]).replace(microsecond=0)
    assert parsedate_to_datetime(headers["last-modified"]) == made_at

    newer = History.model_validate(read("history", limit=1).json())
    older = History.model_validate(read("history", cursor=newer.next_cursor).json())
    rows = newer.rows + older.rows
    assert [(row.job_id, row.handovers) for row in rows] == [(moved["id"], 1), (still["id"], 0)]
    assert [row.kpis.after.geometric_mean_mbps for row in rows] == pytest.approx([math.sqrt(40 * 10), 5])
    assert older.next_cursor is None

    api.plan(small(network=network + "!"))
    page = NetworkPage.model_validate(
        other.http.get("/v1/networks", params={"cursor": network[:-1], "limit": 1}).json()
    )
    [listed] = page.networks
    assert (listed.name, listed.job.id, listed.handovers) == (network, moved["id"], 1)
    assert 1000 <= listed.age_s < 1300
    rest = other.http.get("/v1/networks", params={"cursor": page.next_cursor}).json()
    assert rest["networks"][0]["name"] == network + "!"


def test_the_memory_can_be_read_and_cleared(api, network, read):
    snapshot = small(network=network, measured_at="2026-03-02T09:00:00Z")
    job = api.plan(snapshot)
    report(api, job, "failed")
    [failure] = OutcomeMemory.model_validate(read("outcomes").json()).failures
    assert (failure.ue, failure.node, failure.until.minute, failure.job_id) == ("ue-near", "ap", 5, job["id"])
    assert api.plan(snapshot, what_if=True)["result"]["handovers"] == 0

    assert api.http.delete(f"/v1/networks/{quote(network, safe='')}/outcomes").status_code == 204
    assert read("outcomes").json() == {"network": network, "moves": [], "failures": [], "expires_at": None}
    again = api.plan(snapshot)
    assert again["result"]["handovers"] == 1
    report(api, again, "done", at="0001-01-01T00:00:00+14:00").raise_for_status()
    [move] = read("outcomes").json()["moves"]
    assert (move["ue"], move["from"], move["to"]) == ("ue-near", "bs", "ap")
