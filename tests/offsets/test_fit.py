import threading
from collections import Counter

import pytest

from asra.errors import InputError
from asra.offsets import plan_offsets
from asra.schema.offsets import OffsetSettings
from benchmarks.offsets.replay import Reports
from benchmarks.offsets.rivals import best_single_offset
from benchmarks.offsets.trials import draw_samples
from tests.offsets.networks import fit, heard_by, hot_spot, joined, offsets_of, resting_cell, ue, warned
from tests.services.snapshots import small

CROWDS = [hot_spot(seed) for seed in range(3)]


@pytest.fixture(scope="module")
def city():
    return draw_samples(seed=7, sites=4, ues=1600, hot_spot_share=0.5, serving=False)


def test_a_city_comes_near_the_optimum_by_a_replay_that_shares_no_code(city):
    plan, judged = plan_offsets(city), Reports(city[-1])
    result = judged.replay(judged.matrix(plan))
    assert (plan.samples.fitted, plan.samples.checked, plan.samples.reported) == (2, 1, 1)
    assert plan.kpis.proposed.geometric_mean_mbps == pytest.approx(result.typical_mbps)
    assert plan.kpis.proposed.p5_mbps == pytest.approx(result.edge_mbps)
    assert [cell.proposed.ues for cell in plan.cells] == result.ues.tolist()
    assert plan.kpis.present.geometric_mean_mbps == pytest.approx(
        judged.replay(0 * judged.matrix(plan)).typical_mbps
    )
    assert 0.93 < result.typical_mbps / plan.kpis.optimum.geometric_mean_mbps < 1
    assert result.typical_mbps > judged.replay(best_single_offset(list(map(Reports, city[:3])))).typical_mbps


def test_a_limit_on_changes_is_used_well(city):
    gains = [
        plan_offsets(city, None, OffsetSettings(max_changes=most)).stages[-1].gain for most in (0, 4, 30)
    ]
    assert gains[0] == 0
    assert 0.1 < gains[1] < gains[2]


def test_a_crowd_is_halved_and_asking_again_changes_nothing():
    plan = fit(CROWDS)
    assert offsets_of(plan) == {("a", "b"): 8, ("b", "a"): -8}
    rested = Counter(resting_cell("a", heard_by(each), offsets_of(plan)) for each in CROWDS[-1]["ues"])
    assert {cell.cell: cell.proposed.ues for cell in plan.cells} == rested
    again = fit(
        CROWDS, [each.model_dump(include={"source", "target", "offset_db"}) for each in plan.relations]
    )
    assert (again.changes, offsets_of(again)) == ([], offsets_of(plan))


def test_a_crowd_that_does_not_come_back_gets_no_change():
    def sample(seed, is_event):
        hall = hot_spot(seed, "c", "d", count=60 if is_event else 4)
        hall["nodes"] = [node | {"channel": 9} for node in hall["nodes"]]
        return joined(hot_spot(seed), hall) | {"radio": {"interference": 0}}

    if_it_stays = fit([sample(seed, True) for seed in range(3)])
    assert offsets_of(if_it_stays)["c", "d"] > 3
    quiet = sample(2, False)
    quiet["ues"] += [ue(f"d{n}", "d", d=-80) for n in range(30)]
    assert set(offsets_of(fit([sample(0, True), sample(1, True), quiet]))) == {("a", "b"), ("b", "a")}


def test_a_carrier_is_found_across_a_gap_in_which_nobody_is():
    ues = [ue(f"u{n}", "a", a=-70, b=-83 - n % 6) for n in range(60)]
    assert offsets_of(fit([CROWDS[0] | {"ues": ues}] * 2))["a", "b"] in (18, 20)


def test_ues_whose_demand_is_met_are_not_moved():
    idle = [sample | {"ues": [each | {"demand_mbps": 0.5} for each in sample["ues"]]} for sample in CROWDS]
    plan = fit(idle)
    assert plan.changes == []
    assert plan.kpis.present.geometric_mean_mbps == pytest.approx(0.5)


def test_a_relation_that_the_table_lacks_stays():
    plan = fit(
        CROWDS, [{"from": "a", "to": "b"}, {"from": "a", "to": "far", "offset_db": -3}], return_margin_db=1
    )
    assert offsets_of(plan) == {("a", "b"): 5, ("a", "far"): -3}
    assert "'b' to 'a'" in warned(plan)["relations_missing"].message
    assert "'far'" in warned(plan)["unknown_cells"].message


@pytest.mark.parametrize("closed", [{"enabled": False}, {"max_ues": 0}, {"background_load": 1}])
def test_nobody_is_sent_to_a_cell_that_takes_none(closed):
    samples = [joined(sample, hot_spot(0, "c", "d")) for sample in CROWDS]
    samples = [
        sample | {"nodes": [node | closed if node["id"] == "b" else node for node in sample["nodes"]]}
        for sample in samples
    ]
    loads = {cell.cell: cell.proposed.ues for cell in fit(samples).cells}
    assert loads["b"] == 0 < loads["d"]


def test_a_cells_seats_are_not_overrun():
    samples = [
        sample | {"nodes": [sample["nodes"][0], sample["nodes"][1] | {"max_ues": 20}]} for sample in CROWDS
    ]
    assert 0 < fit(samples).cells[1].proposed.ues <= 20


def test_one_sample_is_split_and_says_so():
    plan = fit([hot_spot(0, count=240)])
    assert "One sample is too few" in warned(plan)["few_samples"].message
    assert plan.cells[0].present.ues == pytest.approx(plan.samples.fitted_ues + plan.samples.checked_ues)
    whole = fit([hot_spot(0, count=240)] * 2)
    assert plan.kpis.present.geometric_mean_mbps == pytest.approx(whole.kpis.present.geometric_mean_mbps)
    assert offsets_of(plan)["a", "b"] == 8
    assert "few_reports" in warned(fit([hot_spot(0, count=9)]))


@pytest.mark.parametrize("counts", [[1], [0, 1, 0], [1, 1], [2, 0, 0, 1]])
def test_nearly_empty_samples_change_nothing(counts):
    plan = fit([CROWDS[0] | {"ues": CROWDS[0]["ues"][:count]} for count in counts])
    assert plan.changes == []
    assert "few_reports" in warned(plan)


def test_what_offsets_cannot_act_on_is_named():
    odd = [
        {"id": "wifi", "serving": "ap", "measurements": [{"node": "ap", "rssi_dbm": -50}]},
        {"id": "rated", "serving": "a", "pinned": True, "measurements": [{"node": "a", "rate_mbps": 9}]},
        {"id": "silent", "serving": "b"},
        {"id": "lost"},
    ]
    plan = fit([joined(sample, {"nodes": [{"id": "ap", "kind": "ap"}], "ues": odd}) for sample in CROWDS])
    messages = {code: warning.message for code, warning in warned(plan).items()}
    assert "access points" in messages["access_points"]
    assert "'wifi'" in messages["ues_on_access_points"]
    assert "'rated', 'silent'" in messages["no_serving_rsrp"]
    assert "'lost'" in messages["no_cell_heard"]
    assert "pinned" in messages["controls_not_applied"]
    assert [cell.present.ues for cell in plan.cells] == [len(CROWDS[-1]["ues"]) + 1, 1]


@pytest.mark.parametrize(
    ("samples", "relations", "message"),
    [
        ([small()], None, "give rsrp_dbm or rsrp_index"),
        ([{"nodes": [{"id": "ap", "kind": "ap"}], "ues": []}], None, "only access points"),
        ([hot_spot(0, network="x"), hot_spot(1, network="y")], None, "several networks"),
        ([hot_spot(0), hot_spot(1, "b", "a")], None, "sample 2: cell 'b' is on channel 0"),
        (CROWDS, [{"from": "A", "to": "B"}], "no relation joins two cells of the samples"),
        (CROWDS, [{"from": "a", "to": "b"}] * 2, r"relations\[1\].* is given twice"),
    ],
)
def test_refusals(samples, relations, message):
    with pytest.raises(InputError, match=message):
        fit(samples, relations)


def test_a_cancelled_fit_gives_what_it_has(city):
    cancel, steps = threading.Event(), []

    def on_progress(doing):
        steps.append(doing)
        if doing.startswith("cells"):
            cancel.set()

    carriers, cells, relations, proposed = plan_offsets(city, on_progress=on_progress, cancel=cancel).stages
    assert carriers.gain == cells.gain == relations.gain
    assert proposed.gain > 1
    assert "cells, pass 2" not in steps
