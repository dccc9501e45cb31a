"""Whether changed offsets are still safe. `offsets/rings.py` says why a potential proves it."""

from asra.offsets.kernels.records import Offsets
from utmax.arrays import Floats, Ints
from utmax.native.compiled import inline, step


@step
def keeps_return_margins(offsets: Offsets, changed: Ints) -> bool:
    for relation in changed:
        if offsets.db[relation] + offsets.db[offsets.reverse[relation]] > offsets.pair_limit_db[relation]:
            return False
    return True


@step
def mend_potential(offsets: Offsets, changed: Ints, raised: Ints, former_db: Floats) -> bool:
    """Raise potentials until they prove the new offsets safe, as Bellman and Ford would.

    Round a closed ring that never ends. So it gives up, and puts them back, once `raised` is full.
    """
    count, done = 0, 0
    for relation in changed:
        count = _raise_target(offsets, relation, raised, former_db, count)
    while done < count < len(raised):
        cell = raised[done]
        if len(changed) == 1 and cell == offsets.source[changed[0]]:
            break  # it has come round
        for relation in range(offsets.first_relation[cell], offsets.first_relation[cell + 1]):
            count = _raise_target(offsets, relation, raised, former_db, count)
        done += 1
    if done == count < len(raised):
        return True
    for entry in range(count - 1, -1, -1):
        offsets.potential_db[raised[entry]] = former_db[entry]
    return False


@inline
def _raise_target(offsets: Offsets, relation: int, raised: Ints, former_db: Floats, count: int) -> int:
    potential_db, target = offsets.potential_db, offsets.target[relation]
    needed_db = potential_db[offsets.source[relation]] + offsets.db[relation] - offsets.allowance_db[relation]
    if needed_db <= potential_db[target] or count == len(raised):
        return count
    raised[count], former_db[count] = target, potential_db[target]
    potential_db[target] = needed_db
    return count + 1
