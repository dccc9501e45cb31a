"""A part of a network that one master decides."""

from typing import NamedTuple

from utmax.arrays import Ints


class Part(NamedTuple):
    """Its free UEs choose among `links`, and those in `benchable` may go unserved.

    `fixed` has the links of the other UEs on its nodes. Both are sorted, and so grouped by node.
    `max_handovers` is what is left of the limit for the free UEs.
    """

    links: Ints
    fixed: Ints
    benchable: Ints
    max_handovers: int
