"""Any snapshot that passes at submission gets a scheme that verifies, however odd its numbers."""

import random

import pytest

from asra import planning
from asra.errors import InputError
from tests.snapshots import ap, bs, network, plan, read, ue

PARTS = [0, 5e-324, 1e-300, 1e-12, 1e-9, 0.5, 1 - 1e-9, 0.9999999999999999, 1]
BETAS = [-1e6, -1, -1e-300, 0, 5e-324, 1e-9, 1, 1e6]
RATES = [1e-6, 1e-3, 1, 1e6]
NODE = {"background_load": PARTS, "max_share": PARTS[1:], "min_share": PARTS, "beta": BETAS}
NODE |= {
    "max_ues": [0, 1, 2**31 - 1],
    "scheduler": ["planned", "round_robin"],
    "streams": [64],
    "enabled": [False],
}
CELL = {"bandwidth_mhz": [0.1, 2000], "downlink_fraction": [0.001]}
UE = {"weight": [1e-3, 1e3], "demand_mbps": RATES, "min_rate_mbps": [5e-324, 1e-300, *RATES]}
RADIO = {
    "rate_model": ["shannon"],
    "interference": [0, 100],
    "mac_efficiency": [0.001],
    "min_sinr_db": [-100, 100],
}
RADIO |= {"sensitivity_gain_db": [-50, 50], "cell_efficiency": [0.001], "noise_figure_db": [0, 50]}
POLICY = {
    "beta": BETAS,
    "handover_margin": [1e-300, 1e6],
    "max_handovers": [0, 1],
    "preference_margin": [1e6],
}


def odd_network(seed):
    rng = random.Random(seed)

    def some(choices, chance=0.25):
        return {field: rng.choice(values) for field, values in choices.items() if rng.random() < chance}

    def reading(node):
        field = rng.choice(["rate_mbps", "rssi_dbm" if node["kind"] == "ap" else "rsrp_dbm"])
        return {field: rng.choice(RATES if field == "rate_mbps" else [-200, -90, -70, -50, -1e-9])}

    air = {"channel": [1, 3], "neighbours": [[]], "radio_id": ["r"]} if seed % 2 else {}
    nodes = [bs(**some(NODE | CELL)), *(ap(name, **some(NODE), **some(air, 0.6)) for name in "ab")]
    ues = []
    for number in range(rng.randint(1, 4)):
        heard = {node["id"]: reading(node) for node in rng.sample(nodes, rng.randint(1, 3))}
        place = some({"serving": list(heard)}, 0.7)
        ties = some({"pinned": [True], "hold": [True], "prefer": [["a"]]}, 0.1) if place else {}
        ues.append(ue(f"u{number}", heard, **some(UE), **place, **ties))
    return network(nodes, ues, radio=some(RADIO, 0.1), policy=some(POLICY), solver={"time_limit_s": 1})


def is_refused(document):
    try:
        planning.require_plannable(read(document))
    except InputError:
        return True
    return False


def answer_everything(document):
    scheme, snapshot = plan(document), read(document)
    planning.evaluate(snapshot)
    planning.explain(snapshot, planning.plan(snapshot), "u0")
    return scheme


@pytest.mark.parametrize("field", [{"background_load": 0.9999999999999999}, {"max_share": 1e-300}])
@pytest.mark.parametrize("node", [bs, ap])
def test_a_node_with_next_to_nothing_to_give_is_left(node, field):
    ues = [ue(name, {"tiny": 10, "other": 1}, serving="tiny") for name in ("u0", "u1")]
    scheme = answer_everything(network([node("tiny", **field), node("other")], ues))
    assert [row["node"] for row in scheme["assignments"]] == ["other", "other"]


def test_odd_numbers_give_a_scheme_or_a_refusal_at_submission():
    accepted = [document for document in map(odd_network, range(50)) if not is_refused(document)]
    assert len(accepted) > 25
    for document in accepted:
        answer_everything(document)
