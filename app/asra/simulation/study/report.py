"""The study's files: Figures 2 to 9 with their data, every timed solve, and the table of claims."""

import io
from collections.abc import Iterator, Sequence

import polars as pl

from asra.simulation.study import figures, tables
from asra.simulation.study.claims import Finding
from asra.simulation.study.results import Results
from asra.simulation.study.scenario import AP_COUNTS, UE_COUNTS
from asra.simulation.study.trials import PAPERS_METHODS

_CLAIM_HEADINGS = ("The paper's claim", "Our measure", "Result (95 % interval)", "Must exceed", "Verdict")


def render_files(results: Results, findings: Sequence[Finding]) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content."""
    races, schemes = results.races, results.schemes
    sparse, dense = AP_COUNTS
    gains = [tables.gains(schemes, count) for count in AP_COUNTS]
    contents = (
        (figures.draw_convergence, tables.convergence(races), "Both bounds on the hardest topology"),
        (figures.draw_effort, tables.effort(races, "iterations", PAPERS_METHODS), "Iterations"),
        (figures.draw_effort, tables.effort(races, "cpu_seconds", races.methods), "Time to the optimum"),
        (figures.draw_load, tables.load_by_node(schemes, sparse), f"Load by node, {sparse} APs"),
        (figures.draw_load, tables.load_by_tier(schemes, sparse), f"Load by tier, {sparse} APs"),
        (figures.draw_gains, gains[0], "Gain by percentile"),
        (figures.draw_load, tables.load_by_tier(schemes, dense), f"Load by tier, {dense} APs"),
        (figures.draw_gains, pl.concat(gains), "Gain by percentile and AP density"),
    )
    for number, (draw, table, title) in enumerate(contents, 2):
        size = "" if draw is figures.draw_effort else f", {UE_COUNTS[-1]} UEs"
        image = io.BytesIO()
        draw(table, f"Figure {number}. {title}{size}").savefig(image, metadata={"Software": None})
        yield f"figure-{number}.png", image.getvalue()
        yield f"figure-{number}.csv", _csv(table)
    yield "solves.csv", _csv(tables.solves(races))
    rows = [_CLAIM_HEADINGS, ("---",) * len(_CLAIM_HEADINGS), *map(claim_cells, findings)]
    lines = [f"| {' | '.join(row)} |" for row in rows] + [f"\n{doubt}" for doubt in results.doubts()]
    yield "claims.md", "".join(f"{line}\n" for line in lines).encode()


def claim_cells(finding: Finding) -> tuple[str, ...]:
    value, low, high = (f"{float(number):z.1f}".replace("-", "−") for number in finding.estimate)
    result = f"{value} {finding.unit} ({low} to {high})"
    return finding.claim, finding.measure, result, f"{finding.threshold:g}", finding.verdict


def _csv(table: pl.DataFrame) -> bytes:
    return table.write_csv(float_precision=6).encode()
