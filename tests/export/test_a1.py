import json

import jsonschema
import pytest

from tests.export.networks import A1_ID, ap, cell, exported, one_move, planned, reasons, station, ue


def document(network):
    return json.loads(exported(network, "a1").content)


@pytest.mark.parametrize(
    ("target", "identity"),
    [
        (cell("b", standard="nr", cell_id=2**36 - 1), {"ncI": 2**36 - 1}),
        (cell("b", cell_id=2**28 - 1), {"ecI": 2**28 - 1}),
        (cell("b", cell_id=0), {"ecI": 0}),
    ],
)
def test_a_policy_prefers_the_target_cell(target, identity):
    preferred = {"plmnId": {"mcc": "314", "mnc": "628"}, "cId": identity}
    body = {"scope": {"ueId": A1_ID}, "tspResources": [{"cellIdList": [preferred], "preference": "PREFER"}]}
    assert document(one_move(ap("a"), target)) == {
        "policies": [{"id": f"asra-{A1_ID}", "body": body}],
        "skipped": [],
    }


def test_policies_are_valid_against_the_o_ran_schema(shared_data):
    schema = json.loads(shared_data("a1-traffic-steering-2.0.0.schema.json").read_text())
    targets = [cell("b", plmn="001-01", cell_id=2**28 - 1), cell("b", standard="nr", cell_id=2**36 - 1)]
    networks = [station(), *(one_move(cell("a"), target, a1_id="ABCDEF0123456789") for target in targets)]
    for network in networks:
        policies = document(network)["policies"]
        assert policies
        for policy in policies:
            jsonschema.validate(policy["body"], schema)
    policy["body"]["tspResources"][0]["cellIdList"][0]["cId"]["ncI"] += 1
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(policy["body"], schema)


@pytest.mark.parametrize(
    ("network", "reason"),
    [
        (one_move(cell("a"), ap("b")), "A1 cannot name an access point"),
        (one_move(cell("a"), cell("b"), a1_id=None), "the UE has no a1_id"),
        (one_move(cell("a"), cell("b", plmn=None)), "its target has no plmn"),
        (one_move(cell("a"), cell("b", cell_id=None)), "its target has no cell_id"),
    ],
)
def test_a_move_that_a1_cannot_say_is_listed(network, reason):
    assert document(network) == {"policies": [], "skipped": [{"ue": "u", "reason": reason}]}


def test_two_ues_with_one_identity_get_no_policy():
    ues = [ue("u", "a", "b", a1_id="00000000000000ab"), ue("v", "a", "c", a1_id="00000000000000AB")]
    export = exported({"nodes": [cell("a"), cell("b"), cell("c")], "ues": ues}, "a1")
    assert reasons(export) == dict.fromkeys("uv", "another UE has the same a1_id")


def test_every_handover_is_a_policy_or_is_skipped():
    names = {f"asra-{one['a1_id']}": one["id"] for one in station()["ues"] if "a1_id" in one}
    answer = document(station())
    listed = [names[policy["id"]] for policy in answer["policies"]] + [
        move["ue"] for move in answer["skipped"]
    ]
    assert sorted(listed) == sorted(planned(station())[1].handovers.texts("ue"))
