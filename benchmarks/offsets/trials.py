"""The benchmark's networks, and its tables."""

import time

import numpy as np

from asra.offsets import plan_offsets, warm_up
from asra.planning import plan
from asra.schema.offsets import OffsetSettings
from asra.simulation.metro import Metro, generate_metro
from benchmarks.offsets.replay import Reports
from benchmarks.offsets.rivals import best_single_offset, tuned_onos_mlb

SEEDS = (101, 102, 103)
"""The fit's constants were chosen on seeds 1 to 4."""
CELLS_A_SITE = 6


def draw_samples(seed, sites=10, ues=4000, hot_spot_share=0.5, serving=True, count=4, first=0):
    """Busy UEs on two carriers. The samples share their cells and hot spots."""
    kind = Metro(sites=sites, aps=False, busy_share=1, hot_spots_per_site=1, hot_spot_share=hot_spot_share)
    numbers = range(first, first + count)
    return [generate_metro(ues, kind, seed=10 * seed + n, layout_seed=seed, serving=serving) for n in numbers]


def optimum(snapshot):
    """The per-UE optimum's edge rate, and the proved bound on its typical rate."""
    header = plan(snapshot.with_settings({"solver": {"time_limit_s": 60}})).header
    return header.kpis.after.geometric_mean_mbps * (1 + header.gap), header.kpis.after.p5_mbps


def quality():
    names = ("No offsets", "onos-mlb, tuned", "Best single offset", "`asra offsets`")
    yield ("UEs start on", "Hot spots", *names, "Its lowest", "Edge rate: single, asra", "Changes")
    circled, weak, fresh = 0, 0, 0
    for serving, share in ((False, 0), (False, 0.5), (True, 0), (True, 0.5)):
        typical, edge, changes = [], [], []
        for seed in SEEDS:
            *given, fourth = draw_samples(seed, hot_spot_share=share, serving=serving)
            proposed, samples, judged = plan_offsets(given), list(map(Reports, given)), Reports(fourth)
            ours = judged.matrix(proposed)
            results = [
                judged.replay(each)
                for each in (0 * ours, tuned_onos_mlb(samples), best_single_offset(samples), ours)
            ]
            best_typical, best_edge = optimum(fourth)
            typical.append([100 * each.typical_mbps / best_typical for each in results])
            edge.append([100 * each.edge_mbps / best_edge for each in results[2:]])
            changes.append(len(proposed.changes))
            crowd = draw_samples(seed, ues=100_000, hot_spot_share=share, serving=serving, count=1, first=4)[
                0
            ]
            result = Reports(crowd).replay(ours)
            circled, weak, fresh = (
                circled + result.handed_round,
                weak + result.too_weak,
                fresh + len(crowd.ues),
            )
        yield (
            "either carrier" if serving else "the strongest cell",
            "yes" if share else "no",
            *(f"{mean:.1f} %" for mean in np.mean(typical, axis=0)),
            f"{np.min(typical, axis=0)[-1]:.1f} %",
            ", ".join(f"{mean:.0f} %" for mean in np.mean(edge, axis=0)),
            f"{np.mean(changes):.0f}",
        )
    print(f"\nOf {fresh:,} further UEs, {circled} were handed round and {weak} were moved below a floor.")


def limits():
    yield ("Limit", "Changes", "Of the per-UE optimum")
    networks = [draw_samples(seed) for seed in SEEDS]
    judges = [(Reports(samples[-1]), optimum(samples[-1])[0]) for samples in networks]
    for name, values in (
        ("max_changes", (10, 50, 400)),
        ("max_step_db", (3, 6)),
        ("return_margin_db", (2, 6)),
    ):
        for value in values:
            plans = [plan_offsets(samples[:3], None, OffsetSettings(**{name: value})) for samples in networks]
            parts = [
                judged.replay(judged.matrix(each)).typical_mbps / best
                for each, (judged, best) in zip(plans, judges, strict=True)
            ]
            changes = np.mean([len(each.changes) for each in plans])
            yield (f"`--{name.replace('_', '-')} {value}`", f"{changes:.0f}", f"{100 * np.mean(parts):.1f} %")


def speed(cell_counts=(250, 500, 1000, 2000), repeats=3):
    """Each is the quickest of its repeats, from snapshots in memory to the result."""
    warm_up()
    yield ("Cells", "Reports", "Offsets, s", "One plan, s", "Ratio")
    for cells in cell_counts:
        sites, reports = round(cells / CELLS_A_SITE), 100 * cells
        samples, [whole] = (
            draw_samples(SEEDS[0], sites, reports // 4),
            draw_samples(SEEDS[0], sites, reports, count=1),
        )
        fit_s, plan_s = (
            min(_seconds(*call) for _ in range(repeats)) for call in ((plan_offsets, samples), (plan, whole))
        )
        yield (
            f"{sites * CELLS_A_SITE:,}",
            f"{reports:,}",
            f"{fit_s:.2f}",
            f"{plan_s:.2f}",
            f"{fit_s / plan_s:.1f}",
        )


def _seconds(function, argument):
    started = time.perf_counter()
    function(argument)
    return time.perf_counter() - started
