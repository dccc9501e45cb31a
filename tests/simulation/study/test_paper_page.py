import re
from pathlib import Path

import polars as pl

DOCS = Path(__file__).parents[3] / "docs"
PAGE = (DOCS / "paper.md").read_text(encoding="utf-8")


def test_the_page_shows_the_verdicts_that_the_command_wrote():
    assert (DOCS / "study/claims.md").read_text(encoding="utf-8") in PAGE


def test_the_figures_in_its_text_are_those_of_the_data():
    gains, loads, solves = (
        pl.read_csv(DOCS / f"study/{name}.csv") for name in ("figure-7", "figure-6", "solves")
    )
    total_mbps = dict(loads.filter(tier="total").select("scheme", "throughput_mbps").rows())
    prmax_mbps = total_mbps.pop("PRMAX")
    for scheme, mbps in total_mbps.items():
        row = [gains.filter(scheme=scheme, percentile=at)["gain"].item() for at in (5, 10, 50)]
        assert f"| {scheme} | {' | '.join(f'{gain:.2f}' for gain in (*row, mbps / prmax_mbps))} |" in PAGE
    accelerated = solves.filter(method="A-ASRAO(3)")
    without_milp = (accelerated["lp_iterations"] == accelerated["iterations"]).mean()
    assert f"in {100 * without_milp:.0f} % of its solves" in PAGE


def test_the_modules_and_figures_that_it_names_exist():
    paths = re.findall(r"\]\(((?:\.\.|study)/[^)]*)\)", PAGE)
    assert len(paths) > 20
    assert [path for path in paths if not (DOCS / path).exists()] == []
