"""The tables for real traffic, in which most UEs are nearly idle, and for real crowds."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from asra.simulation.metro import METRO, STADIUM, Metro
from benchmarks.solver import cells
from benchmarks.solver.cells import Row
from benchmarks.solver.networks import Lifelike
from benchmarks.solver.trials import Case, Trials

PEER = "cvxpy and rounding"
_TIERS = {"tiers": True, "voice_share": 0.1}
_PLANNED = {
    "β = 0": Case(Lifelike(METRO), 10_000, 0),
    "β = 1": Case(Lifelike(METRO), 10_000, 1),
    "Tiers and voice": Case(Lifelike(replace(METRO, **_TIERS)), 10_000, 0),
}
# Each with the case of its peer. The relaxation knows no schedulers, so one run of it serves for both.
METROS = {name: (case, case) for name, case in _PLANNED.items()} | {
    f"{name}, round-robin cells": (
        case._replace(network=Lifelike(replace(case.network.kind, round_robin_cells=True))),
        case,
    )
    for name, case in _PLANNED.items()
}
CROWDS = {
    "Stadium": Case(Lifelike(STADIUM), 20_000, 0),
    "Stadium, β = 1": Case(Lifelike(STADIUM), 20_000, 1),
    "Stadium, tiers and voice": Case(Lifelike(replace(STADIUM, **_TIERS)), 20_000, 0),
    "One cell": Case(Lifelike(Metro(sites=1, sectors=1, carriers=1, aps=False)), 20_000, 0),
    "Two cells": Case(Lifelike(Metro(sites=1, sectors=1, carriers=2, aps=False)), 20_000, 0),
}


def against_peer(trials: Trials) -> Iterator[Row]:
    ues = trials.ues(_PLANNED["β = 0"])
    yield [f"{ues} UEs", "Ours to 1e-3: s", "Gap", "Peer: s", "Its gap", "It failed on", "Times as fast"]
    for name, (case, peer_case) in METROS.items():
        own, peer = trials.ours(case, gap=1e-3), trials.peer(PEER, peer_case)
        failed = f"{sum(answer.status == 'failed' for answer in peer)} of {len(peer)}"
        theirs = [cells.seconds(peer), cells.gap(peer) if case == peer_case else "", failed]
        yield [name, cells.seconds(own), cells.gap(own), *theirs, f"**{cells.times(peer, own)}**"]


def with_defaults(trials: Trials) -> Iterator[Row]:
    ues = trials.ues(_PLANNED["β = 0"])
    yield [f"{ues} UEs", "To 1e-4: s", "Gap", "Proved on", "UEs moved", "Checker's gap", "Checker: s"]
    for name, (case, _) in METROS.items():
        own = trials.ours(case, certificate=True)
        moved = f"{100 * median(answer.moved_share for answer in own):.0f} %"
        checked = cells.worst(answer.checked_gap for answer in own)
        checking = f"{median(answer.checking_seconds for answer in own):.2g}"
        yield [name, cells.seconds(own), cells.gap(own), cells.proved(own), moved, checked, checking]


def large(trials: Trials) -> Iterator[Row]:
    ues = trials.ues(_PLANNED["β = 0"]._replace(ues=100_000))
    yield [f"{ues} UEs", "To 1e-3: s", "Gap", "Proved on", "Over the peer's time for a tenth of the UEs"]
    for name, (case, peer_case) in METROS.items():
        own, peer = _to_a_thousandth(trials, case, 100_000), trials.peer(PEER, peer_case)
        yield [name, cells.seconds(own), cells.gap(own), cells.proved(own), cells.times(own, peer)]


def million(trials: Trials) -> Iterator[Row]:
    case = _PLANNED["β = 0"]._replace(ues=1_000_000)
    yield [
        f"{trials.ues(case)} UEs",
        "To 1e-3: s",
        "Gap",
        "Proved on",
        "Over our time for a tenth",
        "Peak GB",
    ]
    own, tenth = _to_a_thousandth(trials, case, case.ues), _to_a_thousandth(trials, case, 100_000)
    peak = f"{max(answer.peak_gb for answer in own):.1f}"
    yield ["β = 0", cells.seconds(own), cells.gap(own), cells.proved(own), cells.times(own, tenth), peak]


def crowds(trials: Trials) -> Iterator[Row]:
    ues = trials.ues(CROWDS["Stadium"])
    yield [f"{ues} UEs", "To 1e-3: s", "Gap", "Weight served", "Short of its bound by", "Checker's gap"]
    for name, case in CROWDS.items():
        own = trials.ours(case, gap=1e-3, certificate=True)
        short = max(1 - answer.served_weight / answer.served_weight_bound for answer in own)
        weight = f"{median(answer.served_weight for answer in own):,.0f}"
        checked = cells.worst(answer.checked_gap for answer in own)
        yield [name, cells.seconds(own), cells.gap(own), weight, f"{100 * short:.2g} %", checked]


def _to_a_thousandth(trials: Trials, case: Case, ues: int) -> list:
    """The default time limit for each 100,000 UEs."""
    return trials.ours(case._replace(ues=ues), gap=1e-3, time_limit_s=ues / 10_000)
