"""Tunes the rules of `asra loop` alike on one city, or scores them as they are on others.

    python -m benchmarks.loop_tuning [asra] [strongest] [offset] [greedy]
    python -m benchmarks.loop_tuning --score

Tuning seeks the highest geometric mean rate while under 2 % of the moves are reversed. docs/closed-loop.md
has the scores.
"""

import argparse
import uuid
from functools import cache
from itertools import islice
from types import SimpleNamespace

from asra.planning import plan
from asra.planning.memory import SteeringMemory, remember
from asra.schema import Handover
from asra.simulation.loop.clock import simulated_clock
from asra.simulation.loop.planner import Planner
from asra.simulation.loop.rivals import RIVALS
from asra.simulation.loop.rounds import play
from asra.simulation.loop.score import Score
from asra.simulation.loop.settings import CHANNELS, IDLE, PlannerSettings, Scenario
from asra.snapshot import read_snapshot

TUNING_SEED = 1
SCORING_SEEDS = (0, 2, 3)
UES, ROUNDS, TUNING_ROUNDS = 1000, 60, 50
MOST_REVERSED = 0.02
CHOICES = {
    "dwell_s": (0, 20, 30, 40, 60),
    "margin": (0, 0.02, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2),
    "wifi_offset_db": (0, 10, 20, 30, 40, 50, 60, 80),
    "hysteresis_db": (0, 1, 2, 4, 6, 9, 12),
    "cell_hysteresis_db": (0, 3, 5, 6, 7, 8, 9, 12, 15),
    "smoothing": (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
}
AIDS = {"cell_hysteresis_db": 7, "dwell_s": 40, "smoothing": 0.2}
STARTS = {
    "asra": AIDS | {"margin": 0.5},
    "strongest": AIDS | {"hysteresis_db": 0},
    "offset": AIDS | {"wifi_offset_db": 30, "hysteresis_db": 1},
    "greedy": AIDS | {"margin": 0.3},
}
SCORED = {
    "ASRA": ("asra", {}),
    "ASRA, margin 0.02": ("asra", {"margin": 0.02, "cell_hysteresis_db": 12, "smoothing": 0.1}),
    "Strongest signal": ("strongest", {}),
    "Strongest + Wi-Fi offset": ("offset", {}),
    "Load-aware greedy": ("greedy", {}),
    "The same, backing off 30 s at once": ("greedy", {"back_off_s": 30, "tries": 1}),
}


class InProcess:
    """The service's planning and memory in place of a client, for speed. It plans in every round."""

    def __init__(self):
        self._memory = SteeringMemory()

    def evaluate(self, _):
        return SimpleNamespace(replan=True)

    def plan(self, body, **_):
        self._scheme = scheme = plan(read_snapshot(body), memory=self._memory)
        job = SimpleNamespace(id=uuid.uuid4().hex, measured_at=scheme.header.basis.measured_at)
        return job, SimpleNamespace(handovers=[Handover(**row) for row in scheme.handovers.rows()])

    def report_outcomes(self, job_id, outcomes):
        self._memory = remember(self._memory, self._scheme, outcomes, job_id=job_id, now=outcomes[0].at)


@cache
def score_of(name, seed, rounds, **settings):
    if name in RIVALS:
        rule = RIVALS[name](**settings)
    else:
        rule = Planner(InProcess(), "tuning", PlannerSettings(**settings))
    scenario = Scenario(ues=UES, idle=IDLE, channels=CHANNELS, seed=seed)
    clock = islice(simulated_clock(scenario.interval_s), rounds)
    return Score.over([score for [score] in play(scenario, [rule], clock)])


def tune(name):
    """Climbs a setting at a time, until no neighbouring choice is better."""

    def merit(settings):
        score = score_of(name, TUNING_SEED, TUNING_ROUNDS, **settings)
        return -max(score.reversed_part, MOST_REVERSED), score.geometric_mean_mbps

    best, previous = STARTS[name], None
    while best != previous:
        previous = best
        for key in best:
            at = CHOICES[key].index(best[key])
            # These two act in steps, not gradually, so all their choices are tried.
            stepwise = key in ("dwell_s", "cell_hysteresis_db")
            values = CHOICES[key] if stepwise else CHOICES[key][max(at - 1, 0) : at + 2]
            best = max([best, *(best | {key: value} for value in values)], key=merit)
        reversed_part, rate_mbps = merit(best)
        print(f"{name}: {best}: {rate_mbps:.3f} Mbit/s, at most {-reversed_part:.1%} reversed", flush=True)


def print_scores():
    titles = "Rule | Rate | ASRA's lead | 5th percentile | Idle satisfied | Handovers | Reversed | Failed"
    print(f"| {titles} |\n{'|---' * 8}|")
    ours = [score_of("asra", seed, ROUNDS) for seed in SCORING_SEEDS]
    for title, (name, settings) in SCORED.items():
        scores = [score_of(name, seed, ROUNDS, **settings) for seed in SCORING_SEEDS]
        leads = [
            100 * (a.geometric_mean_mbps / b.geometric_mean_mbps - 1)
            for a, b in zip(ours, scores, strict=True)
        ]
        total = Score.over(scores)
        row = (
            title,
            f"{total.geometric_mean_mbps:.2f}",
            "" if title == "ASRA" else f"{min(leads):+.1f} to {max(leads):+.1f} %",
            f"{total.p5_mbps:.2f}",
            f"{100 * total.demand_met:.1f} %",
            f"{total.handovers / len(scores):,.0f}",
            f"{100 * total.reversed_part:.1f} %",
            f"{total.failed_requests / len(scores):,.0f}",
        )
        print(f"| {' | '.join(row)} |", flush=True)


def main():
    names = list(STARTS)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rules", nargs="*", metavar="RULE", help=f"of {', '.join(names)}; by default all")
    parser.add_argument("--score", action="store_true", help="score the rules' present settings instead")
    options = parser.parse_args()
    if unknown := set(options.rules) - set(names):
        parser.error(f"unknown rule: {', '.join(sorted(unknown))}")
    if options.score:
        print_scores()
    else:
        for name in options.rules or names:
            tune(name)


if __name__ == "__main__":
    main()
