"""The largest snapshot that is read. A city of a million UEs is well inside."""

from asra.errors import TooLargeError

MAX_UES = 4_000_000
MAX_NODES = 1_000_000
MAX_MEASUREMENTS = 40_000_000


def check_size(*, nodes: int = 0, ues: int = 0, measurements: int = 0) -> None:
    for name, count, limit in (
        ("nodes", nodes, MAX_NODES),
        ("UEs", ues, MAX_UES),
        ("measurements", measurements, MAX_MEASUREMENTS),
    ):
        if count > limit:
            raise TooLargeError(f"the snapshot has more than {limit:,} {name}; split it by region")
