import json
import re
from pathlib import Path

import pytest

from asra.planning import plan
from asra.planning.frontier import trace_frontier
from tests.snapshots import ap, bs, network, read, ue

# All eight are on one cell, and six could each have an access point to themselves.
CROWDED = network(
    [bs(), *(ap(f"ap-{n}") for n in range(8))],
    [ue(f"ue-{n}", {"bs": 8, f"ap-{n}": rate}, serving="bs") for n, rate in enumerate([900, 800, 4, 4, 4, 4])]
    + [ue(name, {"bs": 8}, serving="bs") for name in "ab"],
)


@pytest.fixture
def crowded(asra):
    Path("crowded.json").write_text(json.dumps(CROWDED))
    return "crowded.json"


@pytest.mark.parametrize(("own_limit", "limits"), [(None, [0, 1, 2, 5, None]), (3, [0, 1, 2, 3, 5, None])])
def test_each_point_is_what_its_limit_gives(own_limit, limits):
    snapshot = read({**CROWDED, "policy": {"max_handovers": own_limit}})
    points = trace_frontier(snapshot, plan(snapshot))
    assert [point.max_handovers for point in points] == limits
    assert [point.handovers for point in points] == [*limits[:-1], 6]
    # With one move, a UE goes from 1 to 900 Mbit/s, and seven from 1 to 8/7.
    assert points[1].gain == pytest.approx((900 * (8 / 7) ** 7) ** (1 / 8) - 1)
    assert (points[0].share_of_gain, points[-1].share_of_gain) == (0, 1)


def test_no_gain_is_claimed_between_plans_that_serve_different_ues():
    ues = [ue("a", {"x": 5, "y": 5}, serving="x"), ue("b", {"x": 5})]
    snapshot = read(network([ap("x", max_ues=1), ap("y")], ues))
    points = trace_frontier(snapshot, plan(snapshot))
    assert [(point.kpis.ues_served, point.gain) for point in points] == [(1, 0), (2, None)]


def test_a_plan_of_many_moves_points_to_the_frontier(asra, crowded):
    assert "--frontier" in asra("plan", crowded).out
    assert "--frontier" not in asra("plan", crowded, "--max-handovers", 1).out


def test_the_frontier_is_printed_and_drawn(asra, crowded):
    run = asra("plan", crowded, "--frontier", "--report", "report.html")
    assert re.search(r"^ +none +6 ", run.out, re.MULTILINE)
    section = Path("report.html").read_text().partition('id="frontier"')[2].partition("</section>")[0]
    assert (section.count("<circle"), section.count("<tr>")) == (5, 6)


@pytest.mark.parametrize("flags", [("--algorithm", "prmax"), ("-o", "-")])
def test_a_frontier_that_cannot_be_had_is_refused(asra, crowded, flags):
    run = asra("plan", crowded, "--frontier", *flags)
    assert (run.status, run.out) == (2, "")
    assert "--frontier" in run.err


def test_verify_says_how_much_the_prices_prove(asra, crowded):
    asra("plan", crowded, "--certificate", "-o", "scheme.json")
    bound = json.loads(Path("scheme.json").read_text())["certificate"]["upper_bound"]
    assert f"prices prove an upper bound of {bound:.4f}" in asra("verify", crowded, "scheme.json").out
