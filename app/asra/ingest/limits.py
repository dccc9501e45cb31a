"""How much input is read. The defaults hold a city of a million UEs several times over."""

from dataclasses import dataclass

from asra.errors import TooLargeError
from asra.snapshot.limits import MAX_MEASUREMENTS, MAX_UES

MEBIBYTE = 2**20
_FREE_CELLS = 5_000_000


@dataclass(frozen=True)
class Limits:
    """Each limit is on all the files of one snapshot together."""

    max_bytes: int = 2048 * MEBIBYTE
    """As given, and again once unpacked."""
    max_expansion: int = 300
    """Unpacked bytes for each byte given. Measurements pack by 10 to 100."""
    expansion_free_bytes: int = 128 * MEBIBYTE
    """Up to here, any expansion is let through."""
    max_members: int = 100_000
    max_archive_depth: int = 4
    max_depth: int = 32
    """Of JSON values and XML elements."""
    max_columns: int = 20_000
    max_cells: int = 250_000_000
    """Rows times columns, of one table."""
    max_ues: int = MAX_UES
    max_readings: int = MAX_MEASUREMENTS
    """Before repeats are combined. It also bounds a table's rows."""

    def check_table(self, rows: int, columns: int) -> None:
        require_at_most(self.max_readings, rows, "rows")
        require_at_most(self.max_columns, columns, "columns")
        require_at_most(self.max_cells, rows * columns, "cells")

    def check_fill(self, cells: int, most_cells: int) -> None:
        """Every cell takes memory, even an empty one, so their number must be in proportion to the file."""
        if cells > max(_FREE_CELLS, most_cells):
            raise TooLargeError(
                f"spans {cells:,} cells, far more than it fills; remove stray rows and columns"
            )

    def check_unpacked(self, unpacked_bytes: int, given_bytes: int) -> None:
        require_at_most(self.max_bytes, unpacked_bytes, "bytes once unpacked")
        if unpacked_bytes > max(self.expansion_free_bytes, self.max_expansion * given_bytes):
            raise TooLargeError(f"is past the limit of {self.max_expansion} times its size once unpacked")


def require_at_most(limit: int, count: int, unit: str) -> None:
    if count > limit:
        raise TooLargeError(f"is past the limit of {limit:,} {unit}")
