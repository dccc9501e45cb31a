"""Tunes the rules of `asra loop` alike on one city, and scores them on others.

    python -m benchmarks.loop_tuning [asra] [strongest] [offset] [greedy]

Each rule is tuned for two aims. `calm` is the highest geometric mean rate while under 2 % of its moves are
reversed, and `rate` is the highest rate. docs/closed-loop.md has the results.
"""

import argparse
import uuid
from functools import cache
from itertools import islice
from types import SimpleNamespace

from asra.planning import plan
from asra.planning.memory import SteeringMemory, remember
from asra.simulation.loop.clock import simulated_clock
from asra.simulation.loop.planner import Planner
from asra.simulation.loop.rivals import RIVALS
from asra.simulation.loop.rounds import play
from asra.simulation.loop.score import Score
from asra.simulation.loop.settings import PlannerSettings, Scenario
from asra.snapshot import read_snapshot

TUNING_SEED = 1
SCORING_SEEDS = (0, 2, 3, 4, 5)
ROUNDS = 100
MOST_REVERSED = 0.02
CHOICES = {
    "dwell_s": (0, 20, 30, 40, 60),
    "margin": (0, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2),
    "wifi_offset_db": (0, 10, 20, 30, 40, 50, 60, 80),
    "hysteresis_db": (0, 1, 2, 4, 6, 9, 12),
    "cell_hysteresis_db": (0, 3, 5, 6, 7, 8, 9, 12, 15),
    "smoothing": (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
    "back_off_s": (0, 10, 30, 100, 300),
    "tries": (1, 2, 3, 5, 10),
}
STARTS = {
    "asra": {"cell_hysteresis_db": 6, "dwell_s": 40, "margin": 0.5, "smoothing": 0.2, "tries": 3},
    "strongest": {
        "cell_hysteresis_db": 6,
        "dwell_s": 0,
        "hysteresis_db": 4,
        "smoothing": 0.1,
        "back_off_s": 0,
    },
    "offset": {
        "cell_hysteresis_db": 6,
        "dwell_s": 0,
        "wifi_offset_db": 40,
        "hysteresis_db": 1,
        "smoothing": 0.2,
        "back_off_s": 0,
    },
    "greedy": {"cell_hysteresis_db": 6, "dwell_s": 0, "margin": 0.2, "smoothing": 0.2, "back_off_s": 0},
}
AIMS = {
    "calm": lambda score: (-max(score.reversed_part, MOST_REVERSED), score.geometric_mean_mbps),
    "rate": lambda score: score.geometric_mean_mbps,
}


class InProcess:
    """The service's planning and memory in place of a client, for speed. It plans in every round."""

    def __init__(self):
        self._memory = SteeringMemory()

    def evaluate(self, _):
        return SimpleNamespace(replan=True)

    def plan(self, body, supersede):
        self._scheme = scheme = plan(read_snapshot(body), memory=self._memory)
        job = SimpleNamespace(id=uuid.uuid4().hex, measured_at=scheme.header.basis.measured_at)
        return job, SimpleNamespace(handovers=[SimpleNamespace(**row) for row in scheme.handovers.rows()])

    def report_outcomes(self, job_id, outcomes):
        self._memory = remember(self._memory, self._scheme, outcomes, job_id=job_id, now=outcomes[0].at)


@cache
def score_of(name, seed, **settings):
    if name in RIVALS:
        rule = RIVALS[name](**settings)
    else:
        rule = Planner(InProcess(), "tuning", PlannerSettings(**settings))
    scenario = Scenario(seed=seed)
    clock = islice(simulated_clock(scenario.interval_s), ROUNDS)
    score = Score.over([score for [score] in play(scenario, [rule], clock)])
    print(f"  seed {seed}, {describe(settings, score)}", flush=True)
    return score


def tune(name, merit):
    """Climbs a setting at a time, until no neighbouring choice is better."""
    best, previous = STARTS[name], None
    while best != previous:
        previous = best
        for key in best:
            at = CHOICES[key].index(best[key])
            # These two act in steps, not gradually, so all their choices are tried.
            stepwise = key in ("dwell_s", "cell_hysteresis_db")
            values = CHOICES[key] if stepwise else CHOICES[key][max(at - 1, 0) : at + 2]
            candidates = [best, *(best | {key: value} for value in values)]
            best = max(candidates, key=lambda settings: merit(score_of(name, TUNING_SEED, **settings)))
    return best


def describe(settings, score, runs=1):
    chosen = ", ".join(f"{key} {value:g}" for key, value in settings.items())
    return (
        f"{chosen}: {score.geometric_mean_mbps:.3f} Mbit/s, 5th percentile {score.p5_mbps:.3f}, "
        f"{score.handovers / runs:.0f} handovers, {score.reversed_part:.2%} reversed, "
        f"{score.reversed_by_rule_part:.1%} by the rule, {score.failed_requests / runs:.0f} failed, "
        f"{score.lost_links / runs:.0f} lost links"
    )


def main():
    names = list(STARTS)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rules", nargs="*", metavar="RULE", help=f"of {', '.join(names)}; by default all")
    chosen = parser.parse_args().rules or names
    if unknown := set(chosen) - set(names):
        parser.error(f"unknown rule: {', '.join(sorted(unknown))}")
    for name in chosen:
        for aim, merit in AIMS.items():
            best = tune(name, merit)
            scores = [score_of(name, seed, **best) for seed in SCORING_SEEDS]
            print(f"{name}, {aim}: {describe(best, Score.over(scores), len(scores))}", flush=True)


if __name__ == "__main__":
    main()
