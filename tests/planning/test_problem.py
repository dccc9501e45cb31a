import copy

import numpy as np
import pytest

from asra.planning.problem import build_problem
from asra.schema import Measurement, Node, Policy, Radio, SolverSettings, Ue
from tests.snapshots import ap, bs, network, read, ue

DOCUMENT = network(
    [
        bs("a", standard="nr"),
        bs("b"),
        *(
            ap(id, ssid=ssid, channel=1, standard="802.11ac", bandwidth_mhz=40, streams=2)
            for id, ssid in (("c", "one"), ("d", "two"))
        ),
    ],
    [
        ue(
            "u",
            {"a": {"rsrp_dbm": -100, "age_s": 5}, "b": {"rsrp_dbm": -105}, "c": {"rssi_dbm": -60}},
            serving="a",
        ),
        ue("v", {"a": {"rsrp_index": 60}, "c": {"rcpi": 90}, "d": 5}, serving="c", prefer=["a"]),
        ue("w", {"a": 5}, serving="a", last_handover_at="2026-03-02T09:14:30Z"),
    ],
    radio={},
    policy={"max_age_s": 10},
)
DOCUMENT["nodes"][2]["radio_id"] = "r"
# For each model: where one of its objects is, and another value for each field.
CHANGES = [
    (Node, ("nodes", 0), {"standard": "lte", "channel": 1, "bandwidth_mhz": 40, "streams": 2, "beta": 1}),
    (Node, ("nodes", 0), {"scheduler": "round_robin", "min_share": 0.1, "max_share": 0.5, "max_ues": 3}),
    (Node, ("nodes", 0), {"background_load": 0.5, "subcarrier_spacing_khz": 60}),
    (Node, ("nodes", 0), {"enabled": False, "downlink_fraction": 0.7}),
    (Node, ("nodes", 2), {"ssid": "two", "frequency_mhz": 5180, "neighbours": []}),
    (Node, ("nodes", 3), {"radio_id": "r"}),
    (Ue, ("ues", 0), {"streams": 1, "wifi_standard": "802.11g", "wifi_bandwidth_mhz": 20}),
    (Ue, ("ues", 0), {"serving": "b", "weight": 2, "demand_mbps": 1, "min_rate_mbps": 1, "ssids": ["two"]}),
    (Ue, ("ues", 0), {"pinned": True, "hold": True, "forbid": ["b"], "prefer": ["b"], "avoid": ["b"]}),
    (Ue, ("ues", 0), {"measurements": [], "last_handover_at": "2026-03-02T09:14:59Z"}),
    (
        Measurement,
        ("ues", 0, "measurements", 0),
        {"rate_mbps": 1, "sinr_db": 1, "rsrp_dbm": -99, "age_s": 11},
    ),
    (Measurement, ("ues", 0, "measurements", 2), {"node": "d", "rssi_dbm": -70}),
    (Measurement, ("ues", 1, "measurements", 0), {"rsrp_index": 50}),
    (Measurement, ("ues", 1, "measurements", 1), {"rcpi": 70}),
    (
        Radio,
        ("radio",),
        {"rate_model": "shannon", "interference": 0, "noise_figure_db": 5, "mac_efficiency": 1},
    ),
    (
        Radio,
        ("radio",),
        {"shared_channels": False, "sensitivity_gain_db": 9, "cell_efficiency": 0.7, "min_sinr_db": 0},
    ),
    (Policy, ("policy",), {"beta": 1, "handover_margin": 1, "max_handovers": 1, "preference_margin": 1}),
    (Policy, ("policy",), {"min_dwell_s": 10, "max_age_s": 1}),
    (SolverSettings, ("solver",), {"algorithm": "asrao", "master": "cp-sat", "gap": 1, "time_limit_s": 1}),
    (SolverSettings, ("solver",), {"seed": 1, "randomness": 1, "certificate": True}),
]
# The exports and the file readers use these.
IDENTITIES = {"id", "kind", "plmn", "cell_id", "pci", "bssid", "interface", "op_class", "mac", "a1_id"}


def solver_input(document):
    instance = build_problem(read(document))
    arrays = {name: repr(np.asarray(value)) for name, value in vars(instance.problem).items()}
    return instance.options, arrays, instance.air and instance.air.sharing.contention.pairs.tolist()


@pytest.mark.parametrize(
    ("path", "field", "value"),
    [(path, *change) for _, path, changes in CHANGES for change in changes.items()],
)
def test_no_field_is_accepted_and_then_ignored(path, field, value):
    changed = target = copy.deepcopy(DOCUMENT)
    for part in path:
        target = target[part]
    target[field] = value
    assert solver_input(changed) != solver_input(DOCUMENT)


@pytest.mark.parametrize("model", [Node, Ue, Measurement, Radio, Policy, SolverSettings])
def test_that_covers_every_field(model):
    assert {field for one, _, changes in CHANGES if one is model for field in changes} == (
        model.model_fields.keys() - IDENTITIES
    )
