"""A scheme that the release before shared air wrote, for APs on one channel and a node without seats."""

from pathlib import Path

import pytest

from asra import planning
from asra.snapshot import read_snapshot

FOLDER = Path(__file__).parent / "released"
SNAPSHOT = read_snapshot((FOLDER / "snapshot.json").read_bytes())
SCHEME = planning.read_scheme((FOLDER / "scheme.json").read_bytes())


def test_it_verifies_though_a_plan_of_today_differs():
    assert planning.verify(SNAPSHOT, SCHEME) == []
    assert planning.verify(SNAPSHOT, planning.read_scheme(planning.write_scheme(SCHEME))) == []
    today = planning.plan(SNAPSHOT)
    assert (len(SCHEME.unserved), len(today.unserved)) == (1, 0)
    assert (SCHEME.header.basis.shared_channels, today.header.basis.shared_channels) == (None, True)


def test_it_is_explained_on_the_model_that_it_was_planned_with():
    rates = dict(zip(SCHEME.assignments.texts("ue"), SCHEME.assignments.numbers("rate_mbps"), strict=True))
    assert {ue: planning.explain(SNAPSHOT, SCHEME, ue).rate_mbps for ue in rates} == pytest.approx(rates)
    assert planning.explain(SNAPSHOT, SCHEME, "x").message == "Not served: its nodes have no room for it."
    assert planning.air_map(SNAPSHOT, SCHEME) is None
