"""The arrays that the kernels work on. A `start` and a `stop` delimit a run in another array."""

from typing import NamedTuple

import numpy as np

from utmax.arrays import Floats, Ints, Records

MOSTLY_LOST = 0.5
"""A link that is lost for more of the time than this does not carry traffic."""
MET = 1 - 1e-9
"""The part of a demand that counts as all of it."""


def _record(*, numbers: str = "", indices: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((numbers, np.float64), (indices, np.int32), (flags, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


LINK = _record(
    numbers="clear_mbps worst_mbps weight demand_mbps cap_mbps floor_mbps min_share max_share beta_mbps "
    "bonus unmet_penalty lost_penalty estimate",
    indices="ue node radio term_start term_stop",
    flags="usable chosen idle",
)
"""`clear_mbps` is the peak rate with no hidden radio sending, and `worst_mbps` with all of them."""

UE = _record(numbers="lo hi offset peak_mbps lost share rate_mbps", indices="start stop link slot")
"""Its run of links, the one that it is on, and its place in `members`. The numbers are of that link."""

NODE = _record(indices="seats count")
RADIO = _record(
    numbers="budget",
    indices="block state member_start count cut_start cut_stop",
    flags="round_robin meets touched",
)
"""`state` is the one in which it alone sends. It `meets` another if it contends, interferes or suffers."""

LOAD = _record(numbers="intensity airtime least_share price score", flags="strained")
"""What a scheme makes of one radio. `intensity` is its ρ, and `score` is −inf if it is infeasible.

It is `strained` if it is starved, and has too little to spare over what its idle UEs want.
"""

BLOCK = _record(
    indices="radio_start radio_stop state_start state_stop subset_start subset_stop "
    "dependant_start dependant_stop rounds",
    flags="queued touched",
)
"""`rounds` counts how often its ρ have changed while it settles."""

MOVE = _record(indices="ue link")
TALLY = _record(indices="queue_head queued radios blocks moves handovers max_handovers closed_radio")
"""The lengths of the work lists; the chosen handovers; and a radio that no UE may join, or -1."""


class Air(NamedTuple):
    """A network, one scheme on it, and what it takes to undo the moves that are on trial."""

    links: Records
    ues: Records
    nodes: Records
    radios: Records
    members: Ints
    """The links in use, by radio."""

    blocks: Records
    block_radios: Ints
    dependants: Ints
    """By block: the radios whose airtime or rates depend on it."""
    cuts: Ints
    """By radio: the `state` of each radio of another block with which it contends."""
    states: Ints
    """A row for each state: a state with one radio fewer, and that radio."""
    subsets: Ints
    term_states: Ints
    term_factors: Floats

    load: Records
    probability: Floats
    """For each state: that all its radios are sending, whatever the others do."""

    kept_load: Records
    kept_probability: Floats
    queue: Ints
    touched_radios: Ints
    touched_blocks: Ints
    moves: Records
    tally: Records
