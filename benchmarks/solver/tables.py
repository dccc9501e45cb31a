"""The tables of docs/performance.md. A time or utility is the median over the seeds, and a gap the worst."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from benchmarks.solver import networks
from benchmarks.solver.answer import Answer
from benchmarks.solver.trials import Case, time_peer, time_product
from utmax import Options

Row = list[str]
OWN = "our own at 100,000"
PHASES = ("setup", "prices", "search", "admission", "bound", "benders", "verify")


class Race(NamedTuple):
    """The product must prove `gap` on `case`, and be `speed_up` times as fast as `peer` on `peer_case`."""

    case: Case
    gap: float
    peer: str
    peer_case: Case
    speed_up: float


def city(ues: int, beta: float = 1) -> Case:
    return Case(networks.city, ues, beta)


RACES = [
    Race(city(20), 0, "SCIP on the MINLP", city(20), 50),
    Race(city(1000), 0, "SCIP on the MILP", city(1000), 20),
    Race(city(10_000), 1e-4, "cvxpy and rounding", city(10_000), 15),
    Race(city(100_000, 0), 1e-4, "min-cost flow", city(100_000, 0), 2),
    Race(city(100_000), 1e-4, "min-cost flow", city(100_000, 0), 1 / 2),
    Race(city(100_000, -0.2), 1e-4, "min-cost flow", city(100_000, 0), 1 / 2),
    Race(city(1_000_000), 1e-4, OWN, city(100_000), 1 / 13),
]
HARD = {
    "Real Wi-Fi scans": (Case(networks.wifi_scans, 1111, 1), 1e-4),
    "Every control, cells planned": (Case(networks.city_with_planned_cells, 10_000, 1), 1e-3),
    "Every control, 30 % of cells round-robin": (Case(networks.city_with_controls, 10_000, 1), 1e-3),
    "Seats for 90 %": (Case(networks.crowded_city, 10_000, 1), 1e-3),
    "Stadium": (Case(networks.stadium, 5000, 1), 1e-3),
}


def ours(case: Case, gap: float, seeds: range, time_limit_s: float = 60) -> list[Answer]:
    return [time_product(case, seed, Options(gap=gap, time_limit_s=time_limit_s)) for seed in seeds]


def races(seeds: range) -> Iterator[Row]:
    yield ["UEs, β", "Ours: s", "Utility", "Gap", "Peer", "s", "Utility", "Gap", "Speed-up (range)", "Target"]
    for race in RACES:
        own = ours(race.case, race.gap, seeds)
        if race.peer == OWN:
            peer = ours(race.peer_case, race.gap, seeds)
        else:
            peer = [time_peer(race.peer, race.peer_case, seed) for seed in seeds]
        ratios = [theirs.seconds / mine.seconds for mine, theirs in zip(own, peer, strict=True)]
        met = median(ratios) >= race.speed_up and _is_proved(own)
        spread = f"**{_round(median(ratios))}** ({_round(min(ratios))} to {_round(max(ratios))})"
        name = race.peer if race.peer_case.beta == race.case.beta else f"{race.peer} at β = 0"
        yield [_name(race.case), *_figures(own), name, *_figures(peer), spread, _verdict(race.speed_up, met)]


def hard_networks(seeds: range) -> Iterator[Row]:
    yield ["Network", "UEs, β", "s", "Utility", "Gap", "Weights proved", "Target gap"]
    for name, (case, gap) in HARD.items():
        if case.network is networks.wifi_scans and not networks.SCANS.exists():
            yield [name, f"left out: set TEST_DATA_DIR to a folder with {networks.SCANS.name}"]
            continue
        own = ours(case, gap, seeds, Options().time_limit_s)
        proved = f"{sum(answer.status != 'weights unproved' for answer in own)} of {len(own)}"
        yield [name, _name(case), *_figures(own), proved, _verdict(gap, _is_proved(own))]


def phases(seeds: range) -> Iterator[Row]:
    yield ["Milliseconds", *PHASES]
    runs = {_name(race.case): ours(race.case, race.gap, seeds) for race in RACES}
    runs |= {name: ours(*HARD[name], seeds, Options().time_limit_s) for name in list(HARD)[1:]}
    for name, own in runs.items():
        spent = (1e3 * median(answer.phase_seconds.get(phase, 0) for answer in own) for phase in PHASES)
        yield [name, *(f"{ms:,.{0 if ms >= 10 else 1}f}" if ms else "" for ms in spent)]


def time_limits(seeds: range) -> Iterator[Row]:
    """`gap=0` is mostly out of reach on these networks. A negative figure is a solve that reached it."""
    limits_s = (0.1, 1, 5)
    yield ["Seconds past a limit of", *(f"{limit_s} s" for limit_s in limits_s), "Target: 0.5 s"]
    for algorithm in ("auto", "asrao", "a-asrao"):
        for case in (Case(networks.city_with_controls, 10_000, 1), city(100_000)):
            late = [
                time_product(
                    case, seeds[0], Options(algorithm=algorithm, gap=0, time_limit_s=limit_s)
                ).seconds
                - limit_s
                for limit_s in limits_s
            ]
            name = f"`{algorithm}`, {case.ues:,} UEs"
            yield [name, *(f"{seconds:.2f}" for seconds in late), "met" if max(late) <= 0.5 else "**missed**"]


def _is_proved(answers: list[Answer]) -> bool:
    return all(answer.status in ("optimal", "within_gap") for answer in answers)


def _name(case: Case) -> str:
    return f"{case.ues:,}, β = {case.beta:g}"


def _figures(answers: list[Answer]) -> Row:
    seconds, utility = (
        median(answer.seconds for answer in answers),
        median(answer.utility for answer in answers),
    )
    return [f"{seconds:.3g}", f"{utility:,.2f}", f"{max(answer.gap for answer in answers):.1e}"]


def _round(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio < 100 else f"{ratio:,.0f}"


def _verdict(target: float, met: bool) -> str:
    return f"{target:.3g}: {'met' if met else '**missed**'}"
