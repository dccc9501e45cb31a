"""The tables for networks in which every UE is busy, or has every control."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from benchmarks.solver import cells, networks, traffic
from benchmarks.solver.answer import Answer
from benchmarks.solver.cells import Row
from benchmarks.solver.trials import Case, Trials

_CHECKED_UES = 10_000


class Task(NamedTuple):
    """To prove `gap` on `case`."""

    case: Case
    gap: float
    time_limit_s: float = 10


def city(ues: int, beta: float = 1, gap: float = 1e-4) -> Task:
    return Task(Case(networks.city, ues, beta), gap, 60)


RACES = {
    "SCIP on the MINLP": city(20, gap=0),
    "SCIP on the MILP": city(1000, gap=0),
    "cvxpy and rounding": city(10_000),
    "min-cost flow": city(100_000, 0),
}
TASKS = [
    *(("City", task) for task in (*RACES.values(), city(100_000), city(100_000, -0.2), city(1_000_000))),
    ("Real Wi-Fi scans (one network)", Task(Case(networks.wifi_scans, 1111, 1), 1e-4)),
    ("Every control, cells planned", Task(Case(networks.city_with_planned_cells, 10_000, 1), 1e-3)),
    ("Every control, 30 % of cells round-robin", Task(Case(networks.city_with_controls, 10_000, 1), 1e-3)),
    ("Seats for 90 %", Task(Case(networks.crowded_city, 10_000, 1), 1e-3)),
    ("Arena", Task(Case(networks.stadium, 5000, 1), 1e-3)),
]


def busy_networks(trials: Trials) -> Iterator[Row]:
    compared = ["Other checkout: s", "Its gap", "Our time over its"] if trials.against else []
    yield ["Network", "UEs, β", "Gap asked", "s", "Gap", "Proved on", "Checker's gap", *compared]
    for name, task in TASKS:
        some = trials
        if task.case.network is networks.wifi_scans:
            if not networks.SCANS.exists():
                yield [name, f"left out: set TEST_DATA_DIR to a folder with {networks.SCANS.name}"]
                continue
            some = replace(trials, seeds=trials.seeds[:1])
        own = _ours(some, task)
        checked = _ours(some, task, certificate=True) if task.case.ues <= _CHECKED_UES else own
        row = [name, _size(trials, task.case), f"{task.gap:g}", cells.seconds(own), cells.gap(own)]
        row += [cells.proved(own), cells.worst(answer.checked_gap for answer in checked)]
        if trials.against:
            other = _ours(some, task, checkout=trials.against)
            row += [cells.seconds(other), cells.gap(other), cells.times(own, other)]
        yield row


def races(trials: Trials) -> Iterator[Row]:
    yield ["City: UEs, β", "Ours: s", "Gap", "Peer", "s", "Its gap", "Times as fast"]
    for name, task in RACES.items():
        own, peer = _ours(trials, task), trials.peer(name, task.case)
        figures = [cells.seconds(own), cells.gap(own), name, cells.seconds(peer), cells.gap(peer)]
        yield [_size(trials, task.case), *figures, f"**{cells.times(peer, own)}**"]


def phases(trials: Trials) -> Iterator[Row]:
    runs = {name: trials.ours(case, gap=1e-3) for name, (case, _) in traffic.METROS.items()}
    runs |= {f"City, {_size(trials, task.case)}": _ours(trials, task) for task in RACES.values()}
    names = list(dict.fromkeys(name for own in runs.values() for one in own for name in one.phase_seconds))
    yield ["Milliseconds", *names]
    for name, own in runs.items():
        spent = (1e3 * median(answer.phase_seconds.get(phase, 0) for answer in own) for phase in names)
        yield [name, *(f"{ms:,.{0 if ms >= 10 else 1}f}" if ms else "" for ms in spent)]


def time_limits(trials: Trials) -> Iterator[Row]:
    """`gap=0` is mostly out of reach on these networks. A negative figure is a solve that reached it."""
    limits_s, once = (0.1, 1, 3), replace(trials, seeds=trials.seeds[:1])
    yield ["Seconds past a limit of", *(f"{limit_s} s" for limit_s in limits_s)]
    for case in (
        Case(networks.city_with_controls, 10_000, 1),
        traffic.METROS["β = 0"][0]._replace(ues=100_000),
    ):
        for algorithm in ("auto", "asrao", "a-asrao"):
            late = (
                once.ours(case, algorithm=algorithm, gap=0, time_limit_s=limit_s)[0].seconds - limit_s
                for limit_s in limits_s
            )
            yield [f"`{algorithm}`, {trials.ues(case)} UEs", *(f"{seconds:.2f}" for seconds in late)]


def _ours(trials: Trials, task: Task, **more: object) -> list[Answer]:
    return trials.ours(task.case, gap=task.gap, time_limit_s=task.time_limit_s, **more)


def _size(trials: Trials, case: Case) -> str:
    return f"{trials.ues(case)}, β = {case.beta:g}"
