"""The networks that the solver is measured on."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asra.ingest import IngestOptions, InputFile, read_files
from asra.planning.problem import build_problem
from asra.schema.settings import Policy
from asra.simulation.city import generate_city
from asra.simulation.metro import Metro, generate_metro
from utmax import Problem

SCANS = Path(os.environ.get("TEST_DATA_DIR", Path(__file__).parents[3] / "shared/data"), "uji-validation.csv")
_CITY_FIELDS = (
    "link_ue", "link_node", "peak_rate_mbps", "ue_count", "node_count", "serving_node",
    "beta_mbps", "min_share", "max_share", "max_ues", "round_robin", "is_ap",
)  # fmt: skip


class Lifelike(NamedTuple):
    """Makes the metros and stadiums of `asra simulate`."""

    kind: Metro

    def __call__(self, ues: int, beta: float, seed: int) -> Problem:
        return build_problem(generate_metro(ues, self.kind, seed=seed, beta=beta)).problem


def city(ues: int, beta: float, seed: int, **changes: object) -> Problem:
    """The city of `asra simulate`, with nothing derived from it yet."""
    problem = build_problem(generate_city(ues, seed=seed, beta=beta)).problem
    return Problem(**{name: getattr(problem, name) for name in _CITY_FIELDS} | changes)


def city_with_controls(ues: int, beta: float, seed: int, round_robin_cells: float = 0.3) -> Problem:
    """Every control, as often as in tests/cases/controls-*, and handovers limited to a tenth of the UEs."""
    plain, random = city(ues, beta, seed), np.random.default_rng(seed)
    links, nodes = plain.link_ue.size, plain.node_count

    def some(size: int, chance: float) -> np.ndarray:
        return random.random(size) < chance

    attached = some(ues, 0.8)
    pinned = attached & some(ues, 0.05)
    preference = random.choice([0, 1, -1], links, p=[0.93, 0.025, 0.045])
    return city(
        ues,
        beta,
        seed,
        weight=random.choice([1.0, 1.0, 2.0, 4.0], ues),
        demand_mbps=np.where(some(ues, 0.33), random.uniform(2, 6, ues), np.inf),
        min_rate_mbps=np.where(some(ues, 0.2) & ~pinned, random.uniform(0.5, 1.7, ues), 0.0),
        serving_node=np.where(attached, plain.serving_node, -1),
        pinned=pinned,
        held=attached & some(ues, 0.1),
        bonus=np.log(1.5) * preference,
        allowed=~some(links, 0.015) | pinned[plain.link_ue],
        budget=1 - random.choice([0, 0.1, 0.3], nodes),
        beta_mbps=np.where(some(nodes, 0.1), 0.5, beta),
        round_robin=plain.is_ap | some(nodes, round_robin_cells),
        handover_margin=0.1,
        max_handovers=ues // 10,
    )


def city_with_planned_cells(ues: int, beta: float, seed: int) -> Problem:
    """The same controls, but every node keeps its default scheduler."""
    return city_with_controls(ues, beta, seed, round_robin_cells=0.0)


def crowded_city(ues: int, beta: float, seed: int) -> Problem:
    """Seats for 90 % of the UEs: 16 at each site and 5 at each AP."""
    return city(ues, beta, seed, max_ues=np.where(city(ues, beta, seed).is_ap, 5, 16))


def stadium(ues: int, beta: float, seed: int) -> Problem:
    """Each UE hears the nearest 20 of 100 nodes around the stands: 20 cells, and 80 APs of 64 seats."""
    random, nodes, heard = np.random.default_rng(seed), 100, 20

    def in_stands(angle: np.ndarray) -> np.ndarray:
        return random.uniform(60, 110, angle.size) * np.exp(1j * angle)

    node_at = in_stands(np.linspace(0, 2 * np.pi, nodes, endpoint=False))
    distance_m = np.abs(in_stands(random.uniform(0, 2 * np.pi, ues))[:, None] - node_at) + 3
    node = np.argsort(distance_m, axis=1)[:, :heard]
    snr_db = (
        62 - 28 * np.log10(np.take_along_axis(distance_m, node, axis=1)) + random.normal(0, 4, node.shape)
    )
    is_ap = np.arange(nodes) % 5 != 0
    mcs = np.searchsorted([3, 5, 8, 12, 16, 17, 18], snr_db)
    ap_mbps = 0.65 * np.array([6.5, 13, 19.5, 26, 39, 52, 58.5, 65])[mcs]
    return Problem(
        np.arange(ues).repeat(heard),
        node.ravel(),
        np.where(is_ap[node], ap_mbps, 12 * np.log2(1 + 10 ** (np.minimum(snr_db, 22) / 10))).ravel(),
        beta_mbps=beta,
        min_share=np.where(is_ap, 0, 0.001),
        max_ues=np.where(is_ap, 64, ues),
        round_robin=is_ap,
    )


def wifi_scans(_ues: int, beta: float, _seed: int) -> Problem:
    """The real scans of UJIIndoorLoc, which are not ours to ship."""
    options = IngestOptions(kind="ap", node_columns="WAP*", missing=["100"], policy=Policy(beta=beta))
    return build_problem(read_files([InputFile.from_path(SCANS)], options=options)).problem
