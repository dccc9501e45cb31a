"""Spread work on nodes over the cores. Each node's result is its own, so the split changes nothing."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from utmax.arrays import Ints

_MOST_THREADS = 8
_LEAST_NODES_PER_THREAD = 150
_NODES_PER_TURN = 16


def thread_count() -> int:
    """`UTMAX_THREADS`, or the cores that this process may use."""
    if asked := os.environ.get("UTMAX_THREADS"):
        if not asked.isdecimal() or int(asked) < 1:
            raise ValueError(f"UTMAX_THREADS must be a whole number above 0, not {asked!r}")
        return int(asked)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def share_out(nodes: Ints, threads: int, work: Callable[[int, Ints], None]) -> None:
    """Call `work(thread, its nodes)` on up to `threads` threads, and wait for all."""
    threads = min(threads, nodes.size // _LEAST_NODES_PER_THREAD)
    if threads <= 1:
        work(0, nodes)
        return
    owner = np.arange(nodes.size) // _NODES_PER_TURN % threads
    with ThreadPoolExecutor(threads - 1, "utmax") as pool:
        others = [pool.submit(work, thread, nodes[owner == thread]) for thread in range(1, threads)]
        work(0, nodes[owner == 0])
        for other in others:
            other.result()
