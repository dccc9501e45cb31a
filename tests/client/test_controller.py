"""The controller of docs/closed-loop.md, as it stands on the page."""

from pathlib import Path

import pytest

from asra.client import Client
from asra.simulation.loop.settings import PlannerSettings
from tests.export.networks import ap, one_move, station
from tests.pages import blocks

PAGE = Path(__file__).parents[2] / "docs" / "closed-loop.md"


@pytest.fixture
def controller():
    [source] = blocks(PAGE.read_text(), "python")
    names = {}
    exec(source, names)
    return names


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


def test_it_moves_ues_until_there_is_nothing_to_gain(controller, client):
    snapshot = station()
    ues, moved = {ue["id"]: ue for ue in snapshot["ues"]}, []

    def execute(moves):
        for move in moves:
            ues[move.ue]["serving"] = move.to
            moved.append(move.ue)
        return [True] * len(moves)

    snapshot["network"] = "controller-obeyed"
    for _ in range(2):
        controller["steer"](client, snapshot, execute)
    scheme = client.newest_scheme("controller-obeyed")
    assert moved == [move.ue for move in scheme.handovers] != []
    assert {ue.ue: ue.node for ue in scheme.assignments} == {name: ue["serving"] for name, ue in ues.items()}
    _, later = client.plan(snapshot | {"policy": {"min_dwell_s": 3600}})
    assert sorted(later.basis.steering.held) == sorted(moved)


def test_it_gives_up_on_a_ue_that_ignores_it(controller, client):
    snapshot = one_move(ap("a"), ap("b"), forbid=[]) | {"network": "controller-ignored"}
    snapshot["ues"][0]["measurements"][1]["rate_mbps"] = 100
    asked = []

    def ignore(moves):
        asked.extend(move.to for move in moves)
        return [False] * len(moves)

    for _ in range(PlannerSettings().tries + 2):
        controller["steer"](client, snapshot, ignore)
    assert asked == ["b"] * PlannerSettings().tries


def test_it_has_the_settings_that_were_measured(controller):
    measured = PlannerSettings()
    assert controller["SETTINGS"] == {
        "policy": {"handover_margin": measured.margin, "min_dwell_s": measured.dwell_s},
        "solver": {"gap": measured.gap},
    }
