"""Finding nodes and UEs by id. Ids are exact texts, but a MAC address is the same in either case."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from asra.schema.base import MAC_PATTERN

MISSING = -1
_MAC = re.compile(MAC_PATTERN)
_MAC_LENGTH = 17


def canonical_id(text: str) -> str:
    return text.lower() if len(text) == _MAC_LENGTH and _MAC.fullmatch(text) else text


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


class IdIndex:
    """The position of each id in a list."""

    def __init__(self, ids: list[str]) -> None:
        self._ids = ids

    def find(self, text: str) -> int:
        position = self._exact.get(text)
        return self._canonical.get(canonical_id(text), MISSING) if position is None else position

    def find_all(self, texts: Sequence[str | None]) -> NDArray[np.int32]:
        """MISSING for None, and for an id that is not there."""
        positions = np.fromiter(map(self._exact.get, texts, repeat(MISSING)), np.int32, len(texts))
        for row in np.flatnonzero(positions == MISSING).tolist():
            if (text := texts[row]) is not None:
                positions[row] = self.find(text)
        return positions

    def lookalike(self, text: str) -> str | None:
        """An id that differs from the text only in case, spaces or punctuation."""
        letters = _letters(text)
        return next((known for known in self._ids if letters and _letters(known) == letters), None)

    def first_repeat(self) -> int | None:
        """The position of the first id that an earlier one already has."""
        # Lower case is much quicker than the canonical form, and ids that differ in it are distinct.
        if len(set(map(str.lower, self._ids))) == len(self._ids):
            return None
        first: dict[str, int] = {}
        repeats = (
            row for row, text in enumerate(self._ids) if first.setdefault(canonical_id(text), row) != row
        )
        return next(repeats, None)

    @cached_property
    def _exact(self) -> dict[str | None, int]:
        return dict(zip(self._ids, range(len(self._ids)), strict=True))

    @cached_property
    def _canonical(self) -> dict[str, int]:
        return {canonical_id(text): position for position, text in enumerate(self._ids)}
