"""Compile or load the kernels, by calling each on a tiny network."""

from functools import cache

import numpy as np

from asra.planning.air.model import AirModel
from asra.planning.air.search import Search
from asra.planning.air.sharing import find_sharing
from asra.planning.links import select_links
from asra.radio import rate_readings
from asra.snapshot import build_snapshot
from utmax import Problem


@cache
def load_kernels() -> None:
    snapshot = build_snapshot(
        {"id": ["a", "b"], "kind": ["ap", "ap"], "channel": np.ones(2)},
        {"id": ["ue"]},
        {"ue": np.zeros(2, np.intp), "node": ["a", "b"], "rssi_dbm": np.full(2, -50.0)},
    )
    readings = rate_readings(snapshot)
    links = select_links(snapshot, readings)
    sharing, problem = (
        find_sharing(snapshot, readings, links),
        Problem(links.ue, links.node, links.peak_rate_mbps),
    )
    assert sharing is not None
    model = AirModel(sharing, problem)
    model.carry_out(Search(sharing, problem, lambda: False).descend(problem.present_link).link)
    model.try_link(0, 1)
