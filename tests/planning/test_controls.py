from datetime import UTC, datetime
from math import log

import pytest

from tests.snapshots import ap, bs, by_ue, network, plan, ue, warned


def choice(*, hears=None, nodes=None, policy=None, **fields):
    """One UE on `home` at 10 Mbit/s, which would get 12 on `away`."""
    one = ue("u", hears or {"home": 10, "away": 12}, **{"serving": "home", **fields})
    return network(nodes or [ap("home"), ap("away")], [one], policy=policy or {})


def shares(node, *ues, **policy):
    return by_ue(plan(network([node], list(ues), policy=policy)), "share")


@pytest.mark.parametrize(
    ("document", "node", "utility"),
    [
        (choice(), "away", log(12)),
        (choice(hears={"home": 10, "away": 10}), "home", log(10)),
        (choice(policy={"handover_margin": 0.19}), "away", log(12 / 1.19)),
        (choice(policy={"handover_margin": 0.21}), "home", log(10)),
        (choice(policy={"handover_margin": 9}, serving=None), "away", log(12)),
        (choice(policy={"max_handovers": 0}), "home", log(10)),
        (choice(pinned=True), "home", log(10)),
        (choice(hold=True), "home", log(10)),
        (choice(forbid=["away"]), "home", log(10)),
        (choice(prefer=["home"]), "home", log(15)),
        (choice(avoid=["away"]), "home", log(10)),
        (choice(avoid=["away"], policy={"preference_margin": 0.1}), "away", log(12 / 1.1)),
        (choice(demand_mbps=9), "home", log(9)),
        (choice(last_handover_at="2026-03-02T09:14:01Z"), "home", log(10)),
        (choice(last_handover_at="2026-03-02T10:14:00+01:00"), "away", log(12)),
        (choice(last_handover_at="2026-03-02T09:14:00Z", policy={"min_dwell_s": 61}), "home", log(10)),
        (choice(nodes=[ap("home"), ap("away", background_load=0.2)]), "home", log(10)),
        (choice(nodes=[ap("home"), ap("away", max_share=0.8)]), "home", log(10)),
        (choice(nodes=[ap("home"), ap("away", max_ues=0)]), "home", log(10)),
        (choice(nodes=[ap("home", beta=5), ap("away")], policy={"beta": 1}), "home", log(15)),
        (choice(nodes=[ap("home", ssid="a"), ap("away", ssid="b")], ssids=["a", "b"]), "away", log(12)),
        (choice(nodes=[ap("home"), ap("away", ssid="b")]), "away", log(12)),
        (choice(nodes=[ap("home", ssid="a"), ap("away")]), "away", log(12)),
        (choice(nodes=[bs("home"), ap("away", ssid="b")], ssids=[]), "home", log(10)),
    ],
)
def test_a_control_decides_the_node(document, node, utility):
    scheme = plan(document)
    assert (by_ue(scheme), scheme["utility"]) == ({"u": node}, pytest.approx(utility))


@pytest.mark.parametrize(
    "fields", [{"forbid": ["home"]}, {"min_rate_mbps": 11}, {"min_rate_mbps": 11, "hold": True}]
)
def test_a_forced_handover_pays_no_margin_and_is_not_counted(fields):
    scheme = plan(choice(policy={"handover_margin": 9, "max_handovers": 0}, **fields))
    assert scheme["utility"] == pytest.approx(log(12))
    assert [(move["to"], move["reason"]) for move in scheme["handovers"]] == [("away", "forced")]


def test_the_handover_limit_goes_to_the_best_move():
    ues = [ue(f"u{n}", {f"a{n}": 10, f"b{n}": 10 + n}, serving=f"a{n}") for n in (1, 3, 2)]
    nodes = [ap(f"{side}{n}") for side in "ab" for n in (1, 2, 3)]
    assert plan(network(nodes, ues, policy={"max_handovers": 1}))["handovers"] == [
        {"ue": "u3", "from": "a3", "to": "b3", "step": 1, "reason": "chosen"}
        | {"rate_before_mbps": 10, "rate_after_mbps": 13}
    ]


def test_times_are_against_submission_if_there_is_no_measured_at():
    document = {**choice(last_handover_at="2030-01-01T00:00:00Z"), "measured_at": None}
    nodes = [by_ue(plan(document, now=datetime(2030, 1, 1, 0, minute, tzinfo=UTC)))["u"] for minute in (0, 2)]
    assert nodes == ["home", "away"]


HOME = {"rssi_dbm": -78}


@pytest.mark.parametrize(
    ("hears", "away", "code"),
    [
        ({"home": HOME, "away": {"rssi_dbm": 0}}, {}, "no_reading"),
        ({"home": HOME, "away": {"rcpi": -1}}, {}, "no_reading"),
        ({"home": HOME, "away": {"rssi_dbm": -83}}, {}, "weak_reading"),
        ({"home": HOME, "away": {"rssi_dbm": -45}}, {"ssid": "guest"}, "other_ssid"),
        ({"home": HOME, "away": {"rssi_dbm": -45, "age_s": 31}}, {}, "stale_reading"),
        ({"away": {"rssi_dbm": -45}}, {}, "serving_unmeasured"),
    ],
)
def test_a_doubtful_reading_moves_nobody_and_is_warned_of(hears, away, code):
    nodes = [ap("home", ssid="staff"), ap("away", **away)]
    scheme = plan(choice(hears=hears, nodes=nodes, policy={"max_age_s": 30}))
    assert (by_ue(scheme), warned(scheme)) == ({"u": "home"}, {code: 1})
    assert "'u'" in scheme["warnings"][0]["message"]


def test_a_plain_reading_moves_the_ue_with_no_warning():
    scheme = plan(
        choice(hears={"home": HOME, "away": {"rssi_dbm": -45, "age_s": 30}}, policy={"max_age_s": 30})
    )
    assert (by_ue(scheme), warned(scheme)) == ({"u": "away"}, {})


@pytest.mark.parametrize("home", [{"rssi_dbm": 0}, {"rssi_dbm": -50, "age_s": 99}])
def test_an_unmeasured_serving_link_has_the_lowest_rate_and_no_guarantee(home):
    scheme = plan(choice(hears={"home": home, "away": 50}, min_rate_mbps=20, policy={"max_age_s": 30}))
    assert by_ue(scheme, "rate_mbps") == {"u": pytest.approx(6.5 * 0.65)}


def test_a_weak_serving_link_has_the_lowest_rate_and_can_be_left():
    scheme = plan(choice(nodes=[bs("home"), ap("away")], hears={"home": {"sinr_db": -30}, "away": 12}))
    assert scheme["handovers"][0]["rate_before_mbps"] == pytest.approx(12 * log(1.1, 2))
    assert warned(scheme) == {"weak_serving": 1}


@pytest.mark.parametrize(
    ("document", "code"),
    [
        (choice(prefer=["away"], avoid=["away"]), "preference_cancelled"),
        (choice(last_handover_at="2026-03-02T09:14:30Z"), "dwell"),
        (choice(last_handover_at="2026-03-01T09:00:00"), "utc_assumed"),
        ({**choice(), "measured_at": "2026-03-02 09:15"}, "utc_assumed"),
        (choice(hears={"home": {"rssi_dbm": -70, "rcpi": 120}}), "readings_disagree"),
        (choice(min_rate_mbps=13), "floor_unreachable"),
        (choice(policy={"beta": -11.9}), "floor_unreachable"),
        ({**choice(), "solver": {"randomness": 9}}, "setting_unused"),
        ({**choice(policy={"handover_margin": 1}), "solver": {"algorithm": "prmax"}}, "setting_unused"),
        ({**choice(), "warnings": [{"code": "from_the_reader", "message": "Combined."}]}, "from_the_reader"),
    ],
)
def test_what_is_assumed_is_warned_of(document, code):
    assert warned(plan(document)) == {code: 1}


def test_schedulers_differ_at_a_positive_beta():
    ues = ue("near", {"n": 40}), ue("far", {"n": 10})
    filled, equal = pytest.approx({"near": 0.65, "far": 0.35}), {"near": 0.5, "far": 0.5}
    assert shares(bs("n"), *ues, beta=4) == filled
    assert shares(ap("n", scheduler="planned"), *ues, beta=4) == filled
    assert shares(ap("n"), *ues, beta=4) == equal
    assert shares(bs("n", scheduler="round_robin"), *ues, beta=4) == equal


@pytest.mark.parametrize(
    ("node", "fields", "beta", "share"),
    [
        (bs(), {"weight": 3}, 0, 0.75),
        (bs(), {"demand_mbps": 1}, 0, 0.1),
        (bs(), {"min_rate_mbps": 8}, 0, 0.8),
        (bs(), {"demand_mbps": 0.1}, -1, 0.101),
        (bs(), {}, 1000, 0.001),
        (bs(min_share=0.2), {}, 1000, 0.2),
    ],
)
def test_a_control_decides_the_share(node, fields, beta, share):
    found = shares(node, ue("u", {"bs": 10}, **fields), ue("v", {"bs": 100}), beta=beta)
    assert found == pytest.approx({"u": share, "v": 1 - share})


def test_an_access_point_seats_64_by_default():
    assert len(shares(ap(), *(ue(f"u{n}", {"ap": 10}) for n in range(65)))) == 64


@pytest.mark.parametrize(
    ("first", "second", "served"),
    [
        ({"weight": 2}, {}, "a"),
        ({"weight": 9}, {"serving": "ap"}, "b"),
        ({"serving": "ap", "weight": 9}, {"serving": "ap", "pinned": True}, "b"),
        ({"serving": "ap", "weight": 9}, {"serving": "ap", "hold": True}, "a"),
    ],
)
def test_who_gets_the_last_seat(first, second, served):
    ues = {"a": ue("a", {"ap": 2}, **first), "b": ue("b", {"ap": 50}, **second)}
    scheme = plan(network([ap(max_ues=1)], list(ues.values())))
    (left_out,) = (one for id, one in ues.items() if id != served)
    assert scheme["unserved"] == [
        {"ue": left_out["id"], "reason": "capacity", "from": left_out.get("serving")}
    ]


def test_baselines_compare_power_over_the_whole_carrier():
    # -85 dBm of RSRP is -54.2 dBm over 20 MHz.
    ues = [ue(id, {"bs": {"rsrp_dbm": -85}, "ap": {"rssi_dbm": dbm}}) for id, dbm in (("a", -55), ("b", -54))]
    nodes = {
        one: by_ue(plan(network([bs(), ap()], ues, solver={"algorithm": one}))) for one in ("prmax", "apmax")
    }
    assert nodes == {"prmax": {"a": "bs", "b": "ap"}, "apmax": {"a": "ap", "b": "ap"}}


@pytest.mark.parametrize(
    ("fields", "policy"),
    [({"hold": True}, {}), ({"last_handover_at": "2026-03-02T09:14:50Z"}, {}), ({}, {"max_handovers": 0})],
)
def test_a_ue_on_a_node_without_seats_is_forced_to_move(fields, policy):
    ues = [ue("u", {"closed": 50, "open": 5}, serving="closed", **fields)]
    scheme = plan(network([ap("closed", max_ues=0), ap("open")], ues, policy=policy))
    assert [(move["to"], move["reason"]) for move in scheme["handovers"]] == [("open", "forced")]


def test_no_ue_is_moved_to_a_cell_below_min_sinr_db_but_it_may_stay_on_one():
    weak, crowded = {"sinr_db": -6}, {"sinr_db": -4}
    ues = [ue(f"u{k}", {"a": crowded, "b": weak}, serving="a") for k in range(5)]
    document = network([bs("a"), bs("b")], [*ues, ue("v", {"b": weak}, serving="b")])
    assert plan(document)["handovers"]
    scheme = plan(document | {"radio": {"min_sinr_db": -5}})
    assert (scheme["handovers"], scheme["unserved"], warned(scheme)) == ([], [], {"low_sinr": 5})
