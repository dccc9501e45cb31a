"""The controller of docs/closed-loop.md, as it stands on the page."""

import re
import uuid
from pathlib import Path

import pytest

from asra.client import Client
from asra.steering import Tuning
from tests.export.networks import ap, one_move, station
from tests.pages import blocks

PAGE = (Path(__file__).parents[2] / "docs" / "closed-loop.md").read_text()


class Network:
    def __init__(self, snapshot, *, obeys):
        self._snapshot, self._obeys, self.asked = snapshot | {"network": uuid.uuid4().hex}, obeys, []
        self.ues = {ue["id"]: ue for ue in snapshot["ues"]}

    def snapshot(self):
        return self._snapshot

    def hand_over(self, ue, node):
        self.asked.append(ue)
        if self._obeys:
            self.ues[ue]["serving"] = node
        return self._obeys


@pytest.fixture
def steer(service):
    names = {}
    exec(blocks(PAGE, "python")[0], names)
    return lambda network, rounds: names["steer"](network, service.url, 0, rounds)


def test_it_moves_ues_until_there_is_nothing_to_gain(steer, service):
    network = Network(station() | {"policy": {"beta": 1}}, obeys=True)
    steer(network, 2)
    with Client(service.url) as client:
        scheme = client.newest_scheme(network.snapshot()["network"])
        _, later = client.plan(network.snapshot() | {"policy": {"min_dwell_s": 3600}})
    assert scheme.basis.beta == 1
    assert network.asked == [move.ue for move in scheme.handovers] != []
    assert all(network.ues[served.ue]["serving"] == served.node for served in scheme.assignments)
    assert sorted(later.basis.steering.held) == sorted(network.asked)


def test_it_gives_up_on_a_ue_that_ignores_it(steer):
    snapshot = one_move(ap("a"), ap("b"), forbid=[])
    snapshot["ues"][0]["measurements"][1]["rate_mbps"] = 100
    steer(network := Network(snapshot, obeys=False), Tuning().tries + 2)
    assert len(network.asked) == Tuning().tries


def test_the_page_has_the_defaults():
    given = dict(re.findall(r"^\| `(\w+)` \| ([\d.e-]+|none) \|", PAGE, re.MULTILINE))
    assert {name: None if text == "none" else float(text) for name, text in given.items()} == dict(Tuning())
