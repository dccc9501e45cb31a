"""Spread work over the cores. Each piece writes only its own results, so their number changes nothing."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from utmax.arrays import Ints

_MOST_THREADS = 8
_LEAST_NODES_PER_THREAD = 150
_NODES_PER_TURN = 16
_LEAST_SLICE = 2500
_MOST_SLICES = 4


def thread_count() -> int:
    """`UTMAX_THREADS`, or the cores that this process may use."""
    if asked := os.environ.get("UTMAX_THREADS"):
        if not asked.isdecimal() or int(asked) < 1:
            raise ValueError(f"UTMAX_THREADS must be a whole number above 0, not {asked!r}")
        return int(asked)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def slices_of(size: int) -> list[tuple[int, int]]:
    """The ends of a few equal runs of `size` items. They do not depend on the number of threads."""
    count = _MOST_SLICES if size >= _MOST_SLICES * _LEAST_SLICE else 1
    return list(pairwise(size * index // count for index in range(count + 1)))


def run_pieces(pieces: int, work: Callable[[int], object]) -> None:
    """Call `work(piece)` for each piece, side by side, and wait for all."""
    threads = min(pieces, thread_count()) if pieces > 1 else 1

    def take_turns(thread: int) -> None:
        for piece in range(thread, pieces, threads):
            work(piece)

    if threads == 1:
        return take_turns(0)
    with ThreadPoolExecutor(threads - 1, "utmax") as pool:
        others = [pool.submit(take_turns, thread) for thread in range(1, threads)]
        take_turns(0)
        for other in others:
            other.result()
    return None


def share_out(nodes: Ints, threads: int, work: Callable[[int, Ints], None]) -> None:
    """Call `work(thread, its nodes)` on up to `threads` threads, and wait for all."""
    threads = min(threads, nodes.size // _LEAST_NODES_PER_THREAD)
    if threads <= 1:
        work(0, nodes)
    else:
        owner = np.arange(nodes.size) // _NODES_PER_TURN % threads
        run_pieces(threads, lambda thread: work(thread, nodes[owner == thread]))
