"""The states of the CSMA network, listed block by block.

The states of a component of the contention graph multiply with its size. One whose states the network can
afford is a block, and exact. A larger one is cut into blocks of `MOST_STATES`, each grown by the radio with
the most contenders in it. A radio's airtime within its block is then divided by 1 + the airtime that its
contenders across the cuts have within theirs. That is right for two busy radios.
It never gives a clique more than the whole air: if its parts have s₁, s₂, … ≤ 1 within their
blocks, part k is left at most sₖ / Σ s. Time and memory are linear in the radios and their contenders.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asra.planning.air.contention import Indices
from utmax.arrays import NONE

MOST_STATES = 512
"""Larger parts of a component that is cut anyway are slower, and no more exact."""
MOST_EXACT_STATES = 16_384
_MOST_WORK = 8_000_000  # states times trials, which a search gets through in a few seconds


@dataclass(frozen=True)
class Blocks:
    """States are numbered through all blocks. A block's first is the empty one."""

    of_radio: Indices
    state_start: Indices
    """For each block, and one more for the end."""
    subsets: Indices
    """For each radio in turn, and each of its states: the state without it, the state, the radio."""

    def with_radio(self, state: Indices, radio: Indices) -> Indices:
        """The state in which this radio sends as well, or -1 if it cannot, or if `state` is -1."""
        keys, wholes = self._lookup
        key = state * len(self.of_radio) + radio
        at = np.minimum(np.searchsorted(keys, key), len(keys) - 1)
        return np.where(keys[at] == key, wholes[at], NONE)

    @cached_property
    def alone(self) -> Indices:
        """For each radio: the state in which only it sends."""
        return self.with_radio(self.state_start[self.of_radio], np.arange(len(self.of_radio)))

    @cached_property
    def _lookup(self) -> tuple[Indices, Indices]:
        part, whole, radio = self.subsets.T
        order = np.argsort(keys := part * len(self.of_radio) + radio)
        return keys[order], whole[order]


def find_blocks(radio_count: int, pairs: Indices, trials: int) -> Blocks:
    """Each of a search's trials weighs a block's states, so the more `trials`, the fewer it can afford."""
    affordable = min(_MOST_WORK // max(trials, 1), MOST_EXACT_STATES)
    contenders: list[list[int]] = [[] for _ in range(radio_count)]
    for one, other in pairs.tolist():
        contenders[one].append(other)
        contenders[other].append(one)
    of_radio, state_start = [NONE] * radio_count, [0]
    subsets: list[tuple[int, int, int]] = []
    too_large: set[int] = set()
    for seed in range(radio_count):
        if of_radio[seed] == NONE:
            most_states = MOST_STATES if seed in too_large else max(affordable, MOST_STATES)
            bits, states = _grow(seed, contenders, of_radio, most_states)
            if most_states > MOST_STATES and len(bits) < len(component := _component(seed, contenders)):
                too_large |= component
                bits, states = _grow(seed, contenders, of_radio, MOST_STATES)
            number = {state: position for position, state in enumerate(states, state_start[-1])}
            for radio, bit in bits.items():
                of_radio[radio] = len(state_start) - 1
                subsets += [(number[state ^ bit], number[state], radio) for state in states if state & bit]
            state_start.append(state_start[-1] + len(states))
    return Blocks(np.array(of_radio), np.array(state_start), np.array(subsets))


def _component(seed: int, contenders: list[list[int]]) -> set[int]:
    reached, frontier = {seed}, {seed}
    while frontier := {other for radio in frontier for other in contenders[radio]} - reached:
        reached |= frontier
    return reached


def _grow(
    seed: int, contenders: list[list[int]], of_radio: list[int], most_states: int
) -> tuple[dict[int, int], list[int]]:
    """A block's radios, each with its bit, and its states as sums of those bits."""
    bits: dict[int, int] = {}
    states, frontier = [0], Counter([seed])
    while frontier:
        radio = frontier.most_common(1)[0][0]
        excluded = sum(bits.get(other, 0) for other in contenders[radio])
        added = [state | 1 << len(bits) for state in states if not state & excluded]
        if len(states) + len(added) > most_states:
            break
        states += added
        bits[radio] = 1 << len(bits)
        del frontier[radio]
        frontier.update(other for other in contenders[radio] if of_radio[other] == NONE and other not in bits)
    return bits, states
