"""The results of `asra loop`, for people."""

from collections.abc import Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Column, Table

from asra.export.wording import counted
from asra.simulation.loop.score import REVERSAL_ROUNDS, Score
from asra.simulation.loop.settings import Scenario


def print_comparison(scenario: Scenario, scores: Mapping[str, Sequence[Score]], console: Console) -> None:
    """The first of the `scores` is the planner's."""
    totals = {name: Score.over(rounds) for name, rounds in scores.items()}
    (ours, our_total), *rivals = totals.items()
    console.print(f"{scenario.describe()}; {counted(len(scores[ours]), 'round')}. Rates are the busy UEs'.")
    table = Table(Column(no_wrap=True), box=box.SIMPLE_HEAD)
    for name in totals:
        table.add_column(name, justify="right", max_width=10)
    for row in zip(*(_figures(total).items() for total in totals.values()), strict=True):
        table.add_row(row[0][0], *(figure for _, figure in row))
    console.print(table)
    for name, total in rivals:
        gain = 100 * (our_total.geometric_mean_mbps / total.geometric_mean_mbps - 1)
        console.print(f"{ours}'s geometric mean rate against {name}: {gain:+z.1f} %")


def describe_round(number: int, score: Score) -> str:
    return (
        f"round {number}: geometric mean {score.geometric_mean_mbps:.2f} Mbit/s, "
        f"{counted(score.handovers, 'handover')}, "
        f"{score.failed_requests:,} failed, {score.reversals:,} reversed"
    )


def _figures(score: Score) -> dict[str, str]:
    return {
        "Geometric mean, Mbit/s": f"{score.geometric_mean_mbps:.3f}",
        "5th percentile, Mbit/s": f"{score.p5_mbps:.3f}",
        "Idle UEs satisfied": f"{100 * score.demand_met:.1f} %",
        "Handovers": f"{score.handovers:,}",
        f"Reversed in {REVERSAL_ROUNDS} rounds": f"{100 * score.reversed_part:.1f} %",
        "  by the rule itself": f"{100 * score.reversed_by_rule_part:.1f} %",
        "Requests that failed": f"{score.failed_requests:,}",
        "Links lost": f"{score.lost_links:,}",
    }
