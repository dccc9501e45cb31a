import json

import pytest

from asra.errors import InputError
from asra.schema import Snapshot
from asra.snapshot import read_snapshot, write_snapshot
from tests.snapshots import CASES, EXAMPLE, ap, bs, network, read, ue

CAFE = network([ap("café")], [ue("007", {"café": 5})], solver={"gap": 0.5})


def written(snapshot):
    return json.loads(write_snapshot(snapshot))


@pytest.mark.parametrize("path", [EXAMPLE, CASES / "controls-1-beta-plus.json"], ids=lambda path: path.name)
def test_writing_what_was_read_changes_nothing(path):
    body = path.read_bytes()
    assert Snapshot.model_validate_json(write_snapshot(read_snapshot(body))) == Snapshot.model_validate_json(
        body
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_encoding_of_json(encoding):
    assert written(read_snapshot(json.dumps(CAFE, ensure_ascii=False).encode(encoding))) == CAFE


def test_null_means_not_given():
    snapshot = read(network([bs(max_ues=None)], [ue("a", {}, weight=None, serving=None, forbid=None)]))
    assert written(snapshot)["ues"] == [{"id": "a", "measurements": []}]
    assert list(snapshot.ues.numbers("weight")) == [1]


def test_a_whole_number_may_have_a_decimal_point():
    snapshot = read(network([bs(max_ues=2.0)], [], policy={"max_handovers": 3.0}))
    assert b'"max_ues":2}' in write_snapshot(snapshot)
    assert snapshot.header.policy.max_handovers == 3


def test_a_mac_address_finds_its_node_in_either_case():
    mac = "02:00:00:00:0A:00"
    snapshot = read(network([bs(), ap(mac)], [ue("a", {mac.lower(): 5}, serving=mac.lower())]))
    assert (list(snapshot.measurement_node), list(snapshot.serving)) == ([1], [1])


def test_settings_merge_by_field_and_are_checked():
    snapshot = read(network([], [], policy={"beta": 1, "handover_margin": 0.1}))
    policy = snapshot.with_settings({"policy": {"beta": 2}}).header.policy
    assert (policy.beta, policy.handover_margin) == (2, 0.1)
    with pytest.raises(InputError, match=r"solver\.gap"):
        snapshot.with_settings({"solver": {"gap": -1}})
