"""A safe order for handovers: no move adds a UE to a node that is full, by seats or by shares."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from asra.planning.transition import Transition
from utmax.arrays import Ints


def order_moves(transition: Transition) -> Ints:
    """Each move's step, from 1. Moves of one step are safe in any order, but for cycles of full nodes."""
    steps = np.ones(len(transition.target), np.int32)
    waiting: dict[int, list[int]] = defaultdict(list)
    for move in transition.contested:
        waiting[transition.target[move]].append(move)
    ready = [move for move in range(len(steps)) if move not in transition.contested]
    opened: Iterable[int] = list(waiting)
    step = 1
    while waiting:
        ready += _admit(transition, waiting, opened)
        ready = ready or _break_deadlock(transition, waiting)
        # Room that a move frees counts only from the next step.
        for move in ready:
            transition.leave(move)
        steps[ready] = step
        opened = {transition.source[move] for move in ready} & waiting.keys()
        ready, step = [], step + 1
    return steps


def first_unsafe_move(transition: Transition, steps: Ints) -> int | None:
    """Replays the moves, and finds one that overfills its target, within its step or at its end."""
    step_of = steps.tolist()
    order: list[int] = np.argsort(steps, kind="stable").tolist()
    for _, group in groupby(order, key=step_of.__getitem__):
        moves = list(group)
        contested = [move for move in moves if move in transition.contested]
        if contested and (move := _arrive(transition, moves)) is not None:
            return move
        for move in moves:
            transition.leave(move)
        for node, move in {transition.contested[move].node: move for move in contested}.items():
            if not transition.rooms[transition.target[move]].is_feasible(node):
                return move
    return None


def _arrive(transition: Transition, moves: list[int]) -> int | None:
    """Make the arrivals of one step. Returns one that neither fits nor lies on a cycle, if there is one."""
    source, target = transition.cycles(moves)
    on_cycle = (source == target).tolist()
    for cyclic, move in sorted(zip(on_cycle, moves, strict=True)):
        if not (cyclic or transition.fits(move)):
            return move
        transition.arrive(move)
    return None


def _admit(transition: Transition, waiting: dict[int, list[int]], nodes: Iterable[int]) -> list[int]:
    """Make the waiting arrivals that fit on these nodes."""
    admitted = []
    for node in nodes:
        for move in waiting.pop(node):
            if transition.fits(move):
                transition.arrive(move)
                admitted.append(move)
            else:
                waiting[node].append(move)
    return admitted


def _break_deadlock(transition: Transition, waiting: dict[int, list[int]]) -> list[int]:
    """Make the moves within each knot of cycles that no waiting move leaves.

    After them those nodes hold only UEs that the scheme puts there, so they are feasible.
    """
    moves = np.array([move for queue in waiting.values() for move in queue])
    source, target = transition.cycles(moves.tolist())
    within = (source == target) & ~np.isin(source, source[source != target])
    # With no cycle, a node that nobody leaves refused a UE of its own by a rounding error.
    released = within if within.any() else ~np.isin(target, source)
    waiting.clear()
    for move in moves[~released].tolist():
        waiting[transition.target[move]].append(move)
    ready: list[int] = moves[released].tolist()
    for move in ready:
        transition.arrive(move)
    return ready
