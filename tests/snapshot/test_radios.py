import json
import math

import pytest

from asra.errors import InputError
from asra.schema import Snapshot
from asra.snapshot import read_snapshot, write_snapshot
from tests.snapshots import ap, bs, network, read, ue


def hears(node, rssi_dbm=-70):
    return {"node": node, "rssi_dbm": rssi_dbm}


@pytest.mark.parametrize(
    ("fields", "frequency_mhz"),
    [
        ({"channel": 1}, 2412),
        ({"channel": 14}, 2484),
        ({"channel": 36}, 5180),
        ({"channel": 149}, 5745),
        ({"channel": 37}, 6135),
        ({"channel": 1, "op_class": 131}, 5955),
        ({"channel": 2, "op_class": 136}, 5935),
        ({"channel": 149, "op_class": 133}, 6695),
        ({"channel": 1, "op_class": 81, "frequency_mhz": 5955}, 5955),
        ({"channel": 6, "op_class": 12}, 2437),
        ({"channel": 0}, math.nan),
        ({"op_class": 115}, math.nan),
    ],
)
def test_the_band_comes_from_the_frequency_else_the_class_else_the_number(fields, frequency_mhz):
    snapshot = read(network([ap(**fields), bs(channel=1)], []))
    assert snapshot.primary_mhz.tolist() == pytest.approx([frequency_mhz, math.nan], nan_ok=True)


def test_hearing_nobody_stays_apart_from_not_knowing():
    nodes = [ap("a", neighbours=[hears("c", -75.5), hears("b")]), ap("b", neighbours=[]), ap("c")]
    document = network(nodes, [ue("u", {"a": 5}, streams=1, wifi_standard="802.11n", wifi_bandwidth_mhz=20)])
    written = write_snapshot(read(document))
    snapshot = read_snapshot(written)
    assert json.loads(written)["nodes"] == nodes
    assert Snapshot.model_validate_json(written) == Snapshot.model_validate(document)
    assert snapshot.nodes.given("neighbours").tolist() == [True, True, False]
    assert [column.tolist() for column in snapshot.neighbours] == [[0, 0], [2, 1], [-75.5, -70]]


def test_a_radio_may_give_its_channel_in_two_ways():
    nodes = [ap("a", radio_id="r", channel=36), bs(), ap("b", radio_id="r", frequency_mhz=5180), ap("c")]
    assert read(network(nodes, [])).first_of_radio.tolist() == [0, 1, 0, 3]


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        ({"neighbours": [hears("a"), hears("A ")]}, "neighbours[1].node", "did you mean 'a'?"),
        ({"neighbours": [hears("bs")]}, "neighbours[0].node", "must be an access point"),
        ({"neighbours": [hears("faulty")]}, "neighbours[0].node", "itself"),
        ({"neighbours": [hears("a"), hears("a", -60)]}, "neighbours[1].node", "twice"),
        ({"neighbours": [hears("a", 70)]}, "neighbours[0].rssi_dbm", "below 0"),
        ({"neighbours": [hears("a", math.nan)]}, "neighbours[0].rssi_dbm", "finite"),
        ({"neighbours": [{"node": "a"}]}, "neighbours[0].rssi_dbm", "is required"),
        ({"neighbours": [{"node": "a", "rssi": -60}]}, "neighbours[0].rssi", "did you mean rssi_dbm?"),
        ({"neighbours": ["a"]}, "neighbours[0]", "must be an object"),
        ({"radio_id": "r", "channel": 6}, "channel", "same as that of 'a'"),
        ({"radio_id": "r", "channel": 1, "op_class": 131}, "channel", "same as that of 'a'"),
        ({"radio_id": "r", "channel": 1, "scheduler": "planned"}, "scheduler", "same radio_id"),
        ({"radio_id": "r", "channel": 1, "background_load": 0.1}, "background_load", "same radio_id"),
        ({"frequency_mhz": 5.18}, "frequency_mhz", "from 2400 to 7125"),
        ({"frequency_mhz": 3500}, "frequency_mhz", "band"),
        ({"downlink_fraction": 0.7}, "downlink_fraction", "only to a base station"),
        ({"enabled": "no"}, "enabled", "true or false"),
    ],
)
def test_a_bad_value_names_its_node(fields, place, words):
    nodes = [bs(), ap("a", radio_id="r", channel=1, neighbours=[hears("faulty")]), ap("faulty", **fields)]
    with pytest.raises(InputError) as caught:
        read(network(nodes, []))
    assert caught.value.place == f"nodes[2].{place}"
    assert words in caught.value.message
    assert "node 'faulty'" in caught.value.message
