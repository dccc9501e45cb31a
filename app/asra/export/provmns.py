"""Changes of NR offsets as 3GPP JSON patches for ProvMnS (TS 28.532, TS 32.158), and their undoing.

Each `replace` follows a `test` of the old value, so a request fails whole if the network has changed since.
"""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple
from urllib.parse import quote

from asra.schema.offsets import OffsetPlan, RelationOffset
from asra.schema.provmns import PatchOperation, PatchOptions, PatchRequest, ProvMnsPatches, SkippedChange

_NAME_PART = r"\s*([A-Za-z][\w-]*)\s*=((?:[^,\\]|\\.)+)"
_NAME = re.compile(f"{_NAME_PART}(?:,{_NAME_PART})+")
_ESCAPE = re.compile(rb"\\([0-9A-Fa-f]{2}|.)")


class _Change(NamedTuple):
    base: str
    path: str
    old_db: int
    new_db: int


def provmns_patches(plan: OffsetPlan, options: PatchOptions) -> ProvMnsPatches:
    standards = {cell.cell: cell.standard for cell in plan.cells}
    named = [(relation, _segments(relation.dn or "")) for relation in plan.changes]
    uses = Counter(segments for _, segments in named)
    changes, skipped = [], []
    for relation, segments in named:
        if reason := _obstacle(relation, segments, standards, is_shared=uses[segments] > 1):
            when = "before" if relation.offset_db < relation.present_db else "after"
            skipped.append(SkippedChange(**relation.model_dump(exclude={"reason"}), reason=reason, when=when))
        else:
            path = f"{''.join(segments[1:])}#/attributes/{options.attribute}"
            changes.append(_Change(segments[0], path, relation.present_db, relation.offset_db))
    # Offsets fall before any rises, so no ring closes between two requests, or after a failed one.
    changes.sort(key=lambda change: (change.new_db > change.old_db, change.base))
    size = (options.max_operations or 2 * len(changes) + 2) // (2 if options.test else 1)
    runs = [list(run) for _, run in groupby(changes, key=lambda change: change.base)]
    batches = [run[first : first + size] for run in runs for first in range(0, len(run), size)]
    undoing = [
        [each._replace(old_db=each.new_db, new_db=each.old_db) for each in batch[::-1]] for batch in batches
    ]
    return ProvMnsPatches(
        apply=[_request(batch, options) for batch in batches],
        undo=[_request(batch, options) for batch in undoing[::-1]],
        skipped=skipped,
    )


def _request(changes: list[_Change], options: PatchOptions) -> PatchRequest:
    operations = []
    for change in changes:
        if options.test:
            operations.append(PatchOperation(op="test", path=change.path, value=change.old_db))
        operations.append(PatchOperation(op="replace", path=change.path, value=change.new_db))
    return PatchRequest(resource=changes[0].base, patch=operations)


def _obstacle(
    relation: RelationOffset, segments: tuple[str, ...], standards: dict[str, str], *, is_shared: bool
) -> str | None:
    if standards.get(relation.source) != "nr" or standards.get(relation.target) != "nr":
        return "only a relation between two cells whose standard is nr has a ProvMnS attribute that we know"
    if relation.dn is None:
        return "the relations give no dn for it"
    if len(segments) < 2:
        return "its dn is not of the form SubNetwork=a,ManagedElement=1,…,NRCellRelation=7"
    return "another changed relation has the same dn" if is_shared else None


def _segments(dn: str) -> tuple[str, ...]:
    """A distinguished name as the segments of a URL's path. Its `DC=` prefix stands for the host."""
    parts = re.findall(_NAME_PART, dn) if _NAME.fullmatch(dn) else []
    return tuple(
        f"/{_encoded(name)}={_encoded(value.strip())}" for name, value in parts if name.upper() != "DC"
    )


def _encoded(text: str) -> str:
    """Without a name's own escapes, and with nothing left that a URL or a JSON pointer would act on."""
    plain = _ESCAPE.sub(
        lambda found: bytes.fromhex(found[1].decode()) if len(found[1]) == 2 else found[1], text.encode()
    )
    return quote(plain, safe="").replace("~", "%7E")
