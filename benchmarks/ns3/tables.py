"""The Markdown tables of docs/shared-air.md."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor

import numpy as np

from benchmarks.ns3 import cells
from benchmarks.ns3.contenders import CONTENDERS, SHARED, Contender
from benchmarks.ns3.delivery import geometric_mean
from benchmarks.ns3.floors import APS, tuning_floors
from benchmarks.ns3.trials import Trial, mean_gain, run_trials

Results = dict[Contender, list[Trial]]


def gains(results: Results) -> str:
    """Over the floors whose APs share channels."""
    ours = _shared(results[SHARED])

    def row(contender: Contender, trials: list[Trial]) -> list[str]:
        gain = [trial.gain for trial in trials]
        met = np.concatenate([trial.delivery.demand_met for trial in trials])
        behind = sum(own.gain > other for own, other in zip(ours, gain, strict=True))
        return [
            contender.name,
            *(f"{figure:.2f}" for figure in (np.median(gain), mean_gain(trials), min(gain))),
            "" if contender is SHARED else f"{behind} of {len(trials)}",
            f"{100 * met.mean():.1f} %",
            f"{(met < 0.5).sum()} of {met.size}",
            f"{np.median([trial.moves for trial in trials]):.0f}",
        ]

    titles = ["Rule", "Median gain", "Mean gain", "Worst floor", "Behind the last row on"]
    titles += ["Idle demand met", "Idle stations under half", "Moves"]
    return _table(titles, (row(contender, _shared(trials)) for contender, trials in results.items()))


def gains_by_kind(results: Results) -> str:
    rows = (
        [contender.name, *(f"{mean_gain(kind):.2f}" for kind in _by_kind(trials).values())]
        for contender, trials in results.items()
    )
    return _table(["Mean gain", *_by_kind(results[SHARED])], rows)


def promises(results: Results) -> str:
    rows = (
        [contender.name]
        + [
            _spread([trial.promised_mbps / trial.delivery.busy_mbps for trial in kind])
            for kind in _by_kind(trials).values()
        ]
        for contender, trials in results.items()
        if trials[0].plan.promised_mbps is not None
    )
    return _table(["Promised over delivered", *_by_kind(results[SHARED])], rows)


def lte(radios: Sequence[dict], seeds: range, pool: Executor) -> str:
    layouts = [cells.make_layout(seed) for seed in seeds]
    before = list(pool.map(lambda layout: layout.deliver(layout.strongest), layouts))

    def row(radio: dict) -> list[str]:
        plans = [layout.plan(radio) for layout in layouts]
        after = list(pool.map(cells.Layout.deliver, layouts, [plan.association for plan in plans]))
        moved = np.array([p.association != each.strongest for p, each in zip(plans, layouts, strict=True)])
        typical_mbps = np.array([geometric_mean(rates) for rates in after])
        return [
            ", ".join(f"`{name}` {value}".replace("-", "−") for name, value in radio.items()) or "Defaults",
            _spread(typical_mbps / [geometric_mean(rates) for rates in before]),
            _spread([geometric_mean(plan.promised_mbps) for plan in plans] / typical_mbps),
            f"{(np.array(after)[moved] == 0).sum()} of {moved.sum()}",
        ]

    return _table(["LTE", "Gain", "Promised over delivered", "Moved UEs that got nothing"], map(row, radios))


def tuning(pool: Executor) -> str:
    def rows() -> Iterator[list[str]]:
        for contender in CONTENDERS:
            for setting in contender.settings:
                trials = run_trials(contender, tuning_floors(), pool, setting)
                words = (f"{name} {value}" for name, value in zip(contender.parameters, setting, strict=True))
                yield [contender.name, ", ".join(words), f"{mean_gain(trials):.2f}"]

    return _table(["Rule", "Setting", "Mean gain"], rows())


def _shared(trials: list[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.floor.channels < APS]


def _by_kind(trials: list[Trial]) -> dict[str, list[Trial]]:
    kinds = dict.fromkeys(trial.floor.kind for trial in trials)
    return {kind: [trial for trial in trials if trial.floor.kind == kind] for kind in kinds}


def _spread(values: Sequence[float]) -> str:
    return f"{np.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def _table(titles: list[str], rows: Iterable[list[str]]) -> str:
    first, *others = (f"| {' | '.join(row)} |" for row in (titles, *rows))
    return "\n".join([first, "|---" * len(titles) + "|", *others, ""])
