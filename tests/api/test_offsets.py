import gzip
import json

import pytest

from asra.client import Client
from tests.offsets.networks import fit, hot_spot, offsets_of
from tests.services.snapshots import new_name, small

SAMPLES = [hot_spot(seed) for seed in range(3)]
TABLE = b'from,to,offset_db,dn,note\na,b,0,"A=1,R=1",x\nb,a,0,"A=1,R=2",y\n'


def test_a_job_gives_what_the_command_does_and_leaves_its_network_alone(api, refused):
    network = new_name()
    samples = [sample | {"network": network} for sample in SAMPLES]
    body = gzip.compress(json.dumps({"samples": samples, "settings": {"max_step_db": 6}}).encode())
    headers = {"Content-Type": "application/json", "Content-Encoding": "gzip", "Idempotency-Key": network}
    job = api.http.post("/v1/offsets?wait=300", content=body, headers=headers).json()
    assert (job["state"], job["kind"], job["network"]) == ("succeeded", "offsets", network)
    assert api.http.post("/v1/offsets", content=body, headers=headers).json()["id"] == job["id"]
    assert api.http.get(job["links"]["scheme"]).json() == fit(samples, max_step_db=6).model_dump(mode="json")
    assert "Changing 2 offsets" in api.http.get(job["links"]["report"]).text
    assert "provmns" in refused(api.http.get(job["links"]["scheme"] + "?test=false"), 422, "invalid_input")
    refused(api.http.get(job["links"]["self"] + "/scheme"), 409, "no_scheme")
    assert api.http.get(f"/v1/networks/{network}/scheme").status_code == 404


def test_the_client_submits_and_uploads(service):
    files = [(f"{number}.json", json.dumps(sample).encode()) for number, sample in enumerate(SAMPLES)]
    with Client(service.url) as client:
        locked = [{"from": "a", "to": "b", "mlb_allowed": False}]
        assert (
            client.offsets(client.wait(client.submit_offsets(*SAMPLES, relations=locked).id).id).changes == []
        )
        job = client.wait(
            client.upload_offsets(*files, relations=("r.csv", TABLE), settings={"max_step_db": 6}).id
        )
        plan = client.offsets(job.id)
        assert offsets_of(plan)["a", "b"] == 6
        assert "'note'" in plan.warnings[0].message
        patches = json.loads(client.export_offsets(job.id, "provmns", max_operations=2, test=False))
        assert [each["op"] for each in patches["apply"][0]["patch"]] == ["replace"] * 2
        assert client.export_offsets(job.id, "csv").startswith("from,to,offset_db")


@pytest.mark.parametrize(
    ("body", "status", "named"),
    [
        (b"{", 400, "not valid JSON"),
        (small(), 422, "unknown field `nodes`"),
        ({"samples": []}, 422, "samples: must list"),
        ({"samples": [small()]}, 422, "give rsrp_dbm"),
        ({"samples": [SAMPLES[0], {"nodes": [{"id": "a"}], "ues": []}]}, 422, "samples[1], nodes[0].kind"),
        ({"samples": SAMPLES, "settings": {"hysteresis": 3}}, 422, "did you mean hysteresis_db"),
        (
            {"samples": SAMPLES, "relations": [{"from": "a", "to": "b", "offset_db": 7}]},
            422,
            "relations[0].offset_db",
        ),
    ],
)
def test_bad_input_is_refused_at_submission(service, body, status, named):
    content = body if isinstance(body, bytes) else json.dumps(body)
    answer = service.http.post("/v1/offsets", content=content, headers={"Content-Type": "application/json"})
    assert answer.status_code == status
    assert named in answer.json()["detail"]
