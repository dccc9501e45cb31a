"""Named keys: their roles and their networks, on every route."""

import json

import pytest

from tests.offsets.networks import hot_spot
from tests.services.fixtures import NORTH, SOUTH
from tests.services.processes import eventually
from tests.services.snapshots import new_name, small

# What each route that takes a body is sent. A route that is missing here fails the walk.
BODIES = {
    "/v1/jobs": small(network=SOUTH),
    "/v1/offsets": {"samples": [hot_spot(0, network=SOUTH)]},
    "/v1/evaluations": small(network=SOUTH),
    "/v1/jobs/{id}/outcomes": [{"ue": "ue-near", "result": "done"}],
}


def using(name):
    return {"Authorization": f"Bearer {name}-secret"}


@pytest.fixture
def southern(api):
    """A job of the network that the key `north` does not reach, which has a scheme and a memory."""
    api.http.delete(f"/v1/networks/{SOUTH}/outcomes")
    job = api.plan(small(network=SOUTH))
    api.http.post(job["links"]["self"] + "/outcomes", json=[{"ue": "ue-near", "result": "failed"}])
    return job


def walk(api, job, key):
    """Call every operation of the OpenAPI description on this job and its network."""
    paths = api.http.get("/openapi.json").json()["paths"]
    assert len(paths) > 15
    for template, operations in paths.items():
        path = template.format(id=job["id"], other=job["id"], ue="ue-near", network=job["network"])
        for method, operation in operations.items():
            body = BODIES[template] if "requestBody" in operation else None
            yield method, template, api.http.request(method, path, json=body, headers=using(key))


def state_of(api, job):
    paths = (job["links"]["self"], f"/v1/networks/{SOUTH}/outcomes", f"/v1/jobs?network={SOUTH}")
    return [api.http.get(path).raise_for_status().json() for path in paths]


def test_a_key_for_another_network_sees_and_changes_nothing_on_any_route(api, southern, refused):
    before = state_of(api, southern)
    for method, template, answer in walk(api, southern, "north"):
        if method != "get":
            refused(answer, 403, "forbidden")
        elif "{" in template:
            # Word for word what it is told of one that does not exist.
            unknown = template.format(id="0", other="0", ue="ue-near", network="nowhere")
            assert refused(answer, 404, "not_found") == api.http.get(unknown).json()["detail"]
        else:
            assert answer.status_code == 200, template
        assert SOUTH not in answer.text, template
        assert southern["id"] not in answer.text, template
    assert state_of(api, southern) == before


def test_a_read_key_reads_every_route_and_writes_on_none(api, southern, refused):
    before = state_of(api, southern)
    for method, template, answer in walk(api, southern, "viewer"):
        if method != "get":
            refused(answer, 403, "forbidden")
        else:
            assert answer.status_code == (409 if "/offsets" in template else 200), template
    assert state_of(api, southern) == before


def test_a_key_works_within_its_networks_and_its_writes_are_logged(api, southern, refused):
    def call(method, path, **request):
        return api.http.request(method, path, headers=using("north") | {"X-Request-Id": trace}, **request)

    trace, nameless = new_name(), api.plan(small())
    job = call("POST", "/v1/jobs?wait=300", json=small(network=NORTH)).json()
    assert (job["state"], job["key_name"], southern["key_name"]) == ("succeeded", "north", "ASRA_API_KEYS")
    assert {each["network"] for each in call("GET", "/v1/jobs").json()["jobs"]} == {NORTH}
    assert call("GET", "/v1/jobs", params={"network": SOUTH}).json()["jobs"] == []
    assert [each["name"] for each in call("GET", "/v1/networks").json()["networks"]] == [NORTH]
    metrics = call("GET", "/metrics").text
    assert f'asra_network_served_ues{{network="{NORTH}"}} 2' in metrics
    assert "asra_jobs_submitted_total" not in metrics

    for first, second in ((job, southern), (southern, job)):
        refused(call("GET", f"{first['links']['self']}/comparison/{second['id']}"), 404, "not_found")
    refused(call("GET", nameless["links"]["self"]), 404, "not_found")
    refused(call("POST", "/v1/jobs", json=small()), 403, "forbidden")
    for flag in ("validate_only", "what_if", "supersede"):
        refused(call("POST", f"/v1/jobs?{flag}=true", json=small(network=SOUTH)), 403, "forbidden")
    form = {"files": {"measurements": json.dumps(small(network=NORTH))}}
    refused(
        call("POST", "/v1/jobs", **form, data={"options": json.dumps({"network": SOUTH})}), 403, "forbidden"
    )

    call("DELETE", f"/v1/networks/{NORTH}/outcomes").raise_for_status()
    call("DELETE", job["links"]["self"]).raise_for_status()

    def writes():
        ours = [line for line in api.events("Request") if line["request_id"] == trace]
        done = [line for line in ours if line["method"] != "GET" and line["status"] < 400]
        return [(line["key_name"], line.get("job_id"), line.get("network")) for line in done]

    eventually(lambda: len(writes()) == 3, "the log lines")
    assert writes() == [("north", job["id"], None), ("north", None, NORTH), ("north", job["id"], None)]
    assert "north-secret" not in api.log_file.read_text()


def test_each_named_key_has_its_own_idempotency_keys_and_the_unnamed_share_theirs(api, other):
    idempotency_key = new_name()

    def submit(replica, key, network):
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": idempotency_key}
        answer = replica.http.post("/v1/jobs?wait=300", json=small(network=network), headers=headers)
        return answer.raise_for_status().json()["id"]

    unnamed, named = submit(api, "first-key", SOUTH), submit(api, "north-secret", NORTH)
    assert unnamed != named
    assert (submit(other, "second-key", SOUTH), submit(other, "north-secret", NORTH)) == (unnamed, named)
