"""Tunes each rule of `asra loop` in the same way: one setting at a time, until none can be bettered.

    python -m benchmarks.loop_tuning {asra,strongest,offset,greedy} [--calm]

The city is not the one that docs/closed-loop.md reports on. The aim is the highest geometric mean rate;
with `--calm`, the highest with under 2 % of moves reversed.
"""

import argparse
import secrets
from itertools import islice

from asra.cli.connect import connect
from asra.simulation.loop.clock import simulated_clock
from asra.simulation.loop.planner import Planner
from asra.simulation.loop.rivals import RIVALS
from asra.simulation.loop.rounds import play
from asra.simulation.loop.score import Score
from asra.simulation.loop.settings import PlannerSettings, Scenario

SCENARIO = Scenario(ues=1000, seed=1)
ROUNDS = 100
MOST_REVERSED = 0.02
CHOICES = {
    "margin": (0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2),
    "wifi_offset_db": (0, 10, 20, 25, 30, 35, 40, 50, 60, 80),
    "hysteresis_db": (0, 1, 2, 3, 4, 6, 9, 12),
    "smoothing": (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7),
    "dwell_s": (0, 20, 30, 40, 60),
    "back_off_s": (0, 10, 30, 100, 300),
}


def tune(make_rule, defaults, merit):
    """Climbs from the rule's defaults, by steps to a neighbouring choice."""
    scores = {}

    def merit_of(settings):
        key = tuple(settings.values())
        if key not in scores:
            clock = islice(simulated_clock(SCENARIO.interval_s), ROUNDS)
            scores[key] = Score.over([score for [score] in play(SCENARIO, [make_rule(**settings)], clock)])
            print(describe(settings, scores[key]), flush=True)
        return merit(scores[key])

    best, previous = {name: getattr(defaults, name) for name in CHOICES if hasattr(defaults, name)}, None
    while best != previous:
        previous = best
        for name in best:
            at = CHOICES[name].index(best[name])
            neighbours = [best | {name: value} for value in CHOICES[name][max(at - 1, 0) : at + 2]]
            best = max([best, *neighbours], key=merit_of)
    print("best:", describe(best, scores[tuple(best.values())]))


def describe(settings, score):
    chosen = ", ".join(f"{name} {value:g}" for name, value in settings.items())
    return (
        f"{chosen}: {score.geometric_mean_mbps:.3f} Mbit/s, 5th percentile {score.p5_mbps:.3f}, "
        f"{score.handovers} handovers, {score.reversed_part:.1%} reversed"
    )


def rate(score):
    return score.geometric_mean_mbps


def calm_then_rate(score):
    return -max(score.reversed_part, MOST_REVERSED), score.geometric_mean_mbps


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rule", choices=("asra", *RIVALS))
    parser.add_argument("--calm", action="store_true")
    arguments = parser.parse_args()
    merit = calm_then_rate if arguments.calm else rate
    if rival := RIVALS.get(arguments.rule):
        tune(rival, rival(), merit)
        return
    with connect() as (_, client):

        def planner(**settings):
            return Planner(client, secrets.token_hex(8), PlannerSettings(**settings))

        tune(planner, PlannerSettings(), merit)


if __name__ == "__main__":
    main()
