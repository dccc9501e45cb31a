"""Why no UE is handed round for ever.

A hop from s to n needs RSRP(n) + offset(s, n) > RSRP(s) + hysteresis. Round a ring the RSRPs cancel, so a UE
can circle only if Σ (offset − hysteresis) > 0. Suppose each cell has a *potential* p such that

    offset(s, n) ≤ p(n) − p(s) + allowance,        allowance ≤ hysteresis

on every relation. Then that sum is at most 0 on every ring, of any length and whatever a UE hears. Such a
potential exists exactly if no ring has a positive sum, and the Bellman-Ford method finds it or the ring.
"""

import numpy as np

from utmax.arrays import NONE, Floats, Ints


def raise_potential(
    source: Ints, target: Ints, rise_db: Floats, potential_db: Floats
) -> tuple[Floats, list[int]]:
    """The least potential at or above this one that rises by at least `rise_db` along each relation.

    If there is none, the list has the relations of a ring whose rises sum to more than 0, in order.
    """
    potential_db, raised_by = potential_db.copy(), np.full(len(potential_db), NONE)
    while True:
        needed_db = potential_db[source] + rise_db
        if not (short := np.flatnonzero(needed_db > potential_db[target])).size:
            return potential_db, []
        np.maximum.at(potential_db, target[short], needed_db[short])
        decisive = short[needed_db[short] == potential_db[target[short]]]
        raised_by[target[decisive]] = decisive
        if ring := _ring(source, raised_by):
            return potential_db, ring


def _ring(source: Ints, raised_by: Ints) -> list[int]:
    """A ring among the relations that last raised each cell. Only one with a positive sum appears there."""
    ancestor = np.append(np.where(raised_by == NONE, NONE, source[raised_by]), NONE)
    for _ in range(len(ancestor).bit_length()):
        ancestor = ancestor[ancestor]
    if (first := ancestor.max()) == NONE:
        return []
    ring = [int(raised_by[first])]
    while source[ring[-1]] != first:
        ring.append(int(raised_by[source[ring[-1]]]))
    return ring[::-1]
