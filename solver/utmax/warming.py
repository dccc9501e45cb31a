"""Compile or load every kernel, by calling each on a tiny network."""

import contextlib
from collections.abc import Callable

import numpy as np

from utmax.admission.matching import match_seats
from utmax.algorithms.dispatch import run_algorithm
from utmax.benders.exact_nodes import value_sets
from utmax.dual.lagrangian import Lagrangian
from utmax.dual.subgradient import Subgradient
from utmax.model.options import Options
from utmax.model.problem import Problem
from utmax.native.compiled import CACHE_FOLDER
from utmax.primal.iterated import admit_in_turn, settle, try_forcing
from utmax.primal.moves import open_moves
from utmax.primal.staying import send_back
from utmax.state.association import associate
from utmax.state.network import build_network

_DONE = CACHE_FOLDER / "complete"


def load_kernels(on_compile: Callable[[], None] | None) -> None:
    if on_compile is not None and not _DONE.exists():
        on_compile()
    problem = Problem(
        link_ue=[0, 0, 0, 1, 1, 1, 2, 2],
        link_node=[0, 1, 2, 0, 1, 2, 0, 1],
        peak_rate_mbps=[10, 20, 30, 30, 20, 10, 20, 20],
        demand_mbps=[np.inf, 25, np.inf],
        serving_node=0,
        beta_mbps=1,
        round_robin=[False, True, True],
        max_share=[1, 0.5, 1],
    )
    run_algorithm(problem, Options(time_limit_s=np.inf), None, None)
    run_algorithm(problem, Options(algorithm="asrao", time_limit_s=np.inf), None, None)
    run_algorithm(problem, Options(algorithm="prmax"), None, None)

    network, stop = build_network(problem)[0], np.zeros(1, np.bool_)
    link = match_seats(network, network.ues["present"].copy(), stop, attached_first=True)
    dual = Lagrangian(network, associate(network, link), [], 1e-6, stop)
    Subgradient(dual).polyak_step()
    dual.losses()
    moves = open_moves(network, associate(network, link), np.zeros(link.size), 0.0, 1e-6)
    admit_in_turn(moves, link, stop)
    settle(moves, stop)
    try_forcing(moves, link, stop)
    send_back(moves, link, np.zeros(link.size), 1.0)
    links = np.arange(2, dtype=np.int32)
    value_sets(network, 0, links[:0], links, np.zeros(2))
    with contextlib.suppress(OSError):
        _DONE.touch()
