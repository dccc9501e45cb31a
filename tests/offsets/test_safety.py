from collections import Counter
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asra.errors import InputError
from tests.offsets.networks import fit, heard_by, hot_spot, offsets_of, resting_cell, ue, warned

ALLOWED = [*range(-24, -6, 2), *range(-6, 7), *range(8, 26, 2)]


def random_case(random):
    """A few cells of very unequal strength and width, which all UEs hear, and any present offsets."""
    cells = [f"c{number}" for number in range(random.integers(2, 6))]
    nodes = [
        {
            "id": cell,
            "kind": "bs",
            "channel": int(random.integers(3)),
            "bandwidth_mhz": int(random.integers(1, 40)),
        }
        for cell in cells
    ]
    mean_dbm = random.uniform(-105, -85, len(cells))

    def draw(count):
        levels = (mean_dbm + random.normal(0, 5, (count, len(cells)))).round().tolist()
        return [
            ue(f"u{n}", str(random.choice(cells)), **dict(zip(cells, row, strict=True)))
            for n, row in enumerate(levels)
        ]

    relations = [
        {
            "from": source,
            "to": target,
            "offset_db": int(random.choice(ALLOWED[5:-7])) if random.random() < 0.3 else 0,
            "ho_allowed": bool(random.random() < 0.95),
            "mlb_allowed": bool(random.random() < 0.9),
        }
        for source, target in permutations(cells, 2)
    ]
    return cells, [{"nodes": nodes, "ues": draw(40)} for _ in range(3)], relations, draw(100)


def highest_ring_sum(cells, offsets, hysteresis_db):
    rings = (ring for length in range(2, len(cells) + 1) for ring in permutations(cells, length))
    hops = (zip(ring, ring[1:] + ring[:1], strict=True) for ring in rings)
    return max(sum(offsets.get(hop, 0) - hysteresis_db for hop in ring) for ring in hops)


@settings(max_examples=60, derandomize=True, deadline=None, database=None, phases=["generate"])
@given(
    seed=st.integers(0, 10**6),
    hysteresis_db=st.sampled_from([3, 0, 0.5, 1, 2.3, 6]),
    max_step_db=st.sampled_from([None, None, 3, 9]),
    max_changes=st.sampled_from([None, None, 1, 4]),
    has_table=st.booleans(),
)
def test_no_ue_is_handed_round_and_every_limit_holds(
    seed, hysteresis_db, max_step_db, max_changes, has_table
):
    cells, samples, relations, unseen = random_case(np.random.default_rng(seed))
    relations = relations if has_table else []
    present = {(row["from"], row["to"]): row["offset_db"] for row in relations}
    was_safe = highest_ring_sum(cells, present, hysteresis_db) <= 0
    limits = {"max_step_db": max_step_db, "max_changes": max_changes, "min_rsrp_dbm": -100}
    try:
        plan = fit(samples, relations or None, hysteresis_db=hysteresis_db, **limits)
    except InputError:
        assert not was_safe
        return
    offsets = offsets_of(plan)
    assert highest_ring_sum(cells, offsets, hysteresis_db) <= 0
    for each in unseen:
        assert all(resting_cell(cell, heard_by(each), offsets, hysteresis_db) for cell in cells)

    steps = {pair: offsets.get(pair, 0) - present.get(pair, 0) for pair in permutations(cells, 2)}
    assert set(offsets.values()) <= set(ALLOWED)
    assert max(map(abs, steps.values())) <= (max_step_db or 48)
    assert sum(map(bool, steps.values())) == len(plan.changes) <= (max_changes or 99)
    assert not any(
        steps[row["from"], row["to"]] for row in relations if not (row["ho_allowed"] and row["mlb_allowed"])
    )
    assert ("rings_opened" in warned(plan)) != was_safe
    if not was_safe:
        return
    for one, other in steps:
        now, then = (each.get((one, other), 0) + each.get((other, one), 0) for each in (present, offsets))
        assert then <= max(now, 2 * hysteresis_db - 2, 0)
    barred = {(row["from"], row["to"]) for row in relations if not row["ho_allowed"]}
    for each in (each for sample in samples for each in sample["ues"]):
        heard = heard_by(each)
        now, then = (
            resting_cell(each["serving"], heard, db, hysteresis_db, barred) for db in (present, offsets)
        )
        assert heard[then] >= min(heard[now], -100)


def test_a_present_ring_is_opened_or_refused_by_name():
    samples = [hot_spot(seed) for seed in range(3)]
    ring = [{"from": "a", "to": "b", "offset_db": 8}, {"from": "b", "to": "a", "offset_db": 4}]
    assert sum(offsets_of(fit(samples, ring)).values()) <= 6
    with pytest.raises(InputError, match=r"round for ever \('[ab]' → '[ab]' → '[ab]'\)"):
        fit(samples, [row | {"mlb_allowed": False} for row in ring])


def test_a_pair_that_has_no_relation_forces_no_offset_down():
    plan = fit([hot_spot(seed) for seed in range(3)], [{"from": "a", "to": "b", "offset_db": 8}])
    assert (plan.changes, offsets_of(plan)) == ([], {("a", "b"): 8})
    assert "'b' to 'a'" in warned(plan)["ring_if_added"].message


def test_one_weak_ue_of_a_held_out_sample_limits_the_offset():
    samples = [hot_spot(seed) for seed in range(4)]
    assert offsets_of(fit(samples, min_rsrp_dbm=-110))["a", "b"] == 8
    samples[-1]["ues"].append(ue("edge", "a", a=-108, b=-111))
    assert offsets_of(fit(samples, min_rsrp_dbm=-110))["a", "b"] == 6


def test_nobody_is_moved_below_the_lowest_sinr():
    samples = [hot_spot(seed, radio={"min_sinr_db": 37.7}) for seed in range(3)]  # that of −82.5 dBm
    assert offsets_of(fit(samples))["a", "b"] == 6


def test_at_most_32_neighbours_change_for_a_cell_and_carrier():
    small = [f"s{number}" for number in range(40)]
    nodes = [{"id": cell, "kind": "bs", "channel": int(cell != "macro")} for cell in ("macro", *small)]
    ues = [ue(f"{cell}-{n}", "macro", macro=-80, **{cell: -80}) for cell in small for n in range(3)]
    plan = fit([{"nodes": nodes, "ues": ues}] * 3)
    assert Counter(each.source for each in plan.changes)["macro"] == 32
    assert warned(plan)["too_many_neighbours"].count == 8
