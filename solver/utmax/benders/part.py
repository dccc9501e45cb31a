"""A part of a network that one master decides."""

from typing import NamedTuple

from utmax.arrays import Ints


class Part(NamedTuple):
    """Its free UEs choose among `links`, and those in `optional` may go unserved.

    `fixed` has the links of the other UEs on its nodes. Both are sorted, and so grouped by node.
    `max_handovers` is what is left of the limit for the free UEs.
    """

    links: Ints
    fixed: Ints
    optional: Ints
    max_handovers: int
