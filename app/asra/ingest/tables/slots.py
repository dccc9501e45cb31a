"""The columns that tell of one node in each row. A row with neighbours has several such slots."""

from asra.errors import InputError
from asra.ingest.reports import READINGS
from asra.ingest.tables.grid import Grid
from asra.ingest.tables.headers import LINK_FIELDS, NODE_FIELDS
from asra.ingest.tables.layout import Layout, Source, UnknownTableError, show_headers

Slot = dict[str, Source]


def pair_up(layout: Layout, grid: Grid) -> list[Slot]:
    """Pair the lists of headers up in order. Fields that have no place in the pairs leave the layout."""
    sources = layout.sources
    if "node" not in sources and "serving" in sources and not layout.node_columns:
        sources["node"] = sources["serving"]
    if "ue" not in sources and "measured_at" in sources:
        # A loosely named time is there only to order one UE's reports.
        header = grid.headers[sources["measured_at"][0][0]]
        if "measured_at" not in layout.chosen and not header.lower().startswith("measured"):
            del sources["measured_at"]
    is_complete = "node" in sources and any(field in sources for field in READINGS)
    if not is_complete and not layout.node_columns:
        lacking = "readings, such as rsrp_dbm or rssi_dbm," if "node" in sources else "node ids"
        headers = show_headers(grid.headers)
        raise UnknownTableError(f"has no column of {lacking} among {headers}; {_advice(layout, grid)}")
    count = len(sources["node"]) if is_complete else 0
    fields = [field for field in (*LINK_FIELDS, *NODE_FIELDS) if field in sources]
    for field in fields:
        if field == "age_s" and len(sources[field]) == 1:
            sources[field] *= max(count, 1)
        elif len(sources[field]) != count and field not in layout.chosen:
            del sources[field]
        elif len(sources[field]) != count:
            message = (
                f"lists {len(sources[field])} and --column node {count}; they pair up, and A,,C leaves a gap"
            )
            raise InputError(message, f"--column {field}")
    if count and not (all(sources["node"]) and any(field in sources for field in READINGS)):
        raise InputError(
            f"needs {count} columns of nodes, and a reading such as rsrp_dbm for each", "--column"
        )
    return [
        {field: sources[field][slot] for field in fields if field in sources and sources[field][slot]}
        for slot in range(count)
    ]


def _advice(layout: Layout, grid: Grid) -> str:
    if len(grid.headers) == 1:
        return "a table has commas, semicolons, tabs or bars between its cells"
    if "kind" in layout.sources and "ue" not in layout.sources:
        return "if it is a node table, give it as --nodes"
    if any(header.startswith("-") for header in grid.headers):
        return "if that row is data, give --no-header and --column ue=1 --column node=2 and so on"
    return (
        "say where fields are, as in --column ue=IMSI --column serving=Cell --column node=Cell,N1 "
        "--column rsrp_dbm=RSRP,N1_RSRP, or give --node-columns for a matrix"
    )
