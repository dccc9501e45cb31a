"""Documents are stored, and cross between processes, as gzipped JSON."""

import gzip
import io
from collections.abc import Iterator

from asra.settings import MEGABYTE


def pack(document: bytes) -> bytes:
    # The quickest level already saves four fifths of the space.
    return gzip.compress(document, compresslevel=1, mtime=0)


def unpack(packed: bytes) -> bytes:
    return gzip.decompress(packed)


def unpack_in_pieces(packed: bytes) -> Iterator[bytes]:
    with gzip.open(io.BytesIO(packed)) as document:
        while piece := document.read(MEGABYTE):
            yield piece
