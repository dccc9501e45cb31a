"""The handover rule: event A3 of TS 38.331 §5.5.4.4, repeated until the UE rests."""

import numpy as np

from asra.offsets.kernels.records import Hearing
from utmax.arrays import NONE, Floats, Ints
from utmax.native.compiled import inline, kernel, step


@inline
def _next_link(hearing: Hearing, offset_db: Floats, ue: int, link: int) -> tuple[int, float]:
    """The link with the highest RSRP + offset, if that beats this one's RSRP + hysteresis; and that level."""
    best, best_dbm = link, hearing.rsrp_dbm[link] + hearing.hysteresis_db
    first = hearing.first_link[ue]
    row = hearing.first_pair[link] - first
    for other in range(first, hearing.first_link[ue + 1]):
        relation = hearing.pair_relation[row + other]
        if relation != NONE and hearing.rsrp_dbm[other] + offset_db[relation] > best_dbm:
            best, best_dbm = other, hearing.rsrp_dbm[other] + offset_db[relation]
    return best, best_dbm


@inline
def resting_link(hearing: Hearing, offset_db: Floats, ue: int) -> int:
    """-1 if the UE is handed round for ever."""
    link, rest = int(hearing.start[ue]), NONE
    for _ in range(hearing.first_link[ue], hearing.first_link[ue + 1]):
        following = _next_link(hearing, offset_db, ue, link)[0]
        if following == link:
            rest = link
            break
        link = following
    return rest


@step
def trace(hearing: Hearing, offset_db: Floats, ue: int, bar_dbm: Floats) -> int:
    """Set the bar of the links that the UE passes, and return the last."""
    for link in range(hearing.first_link[ue], hearing.first_link[ue + 1]):
        bar_dbm[link] = np.inf
    link = int(hearing.start[ue])
    while bar_dbm[link] == np.inf:
        following, bar_dbm[link] = _next_link(hearing, offset_db, ue, link)
        link = following
    return link


@kernel
def replay(hearing: Hearing, offset_db: Floats, rest: Ints, bar_dbm: Floats) -> None:
    for ue in range(len(rest)):
        rest[ue] = trace(hearing, offset_db, ue, bar_dbm)
