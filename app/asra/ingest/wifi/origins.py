"""Which AP wrote a log line. Most APs have a `wlan0`, so the host's or the file's name may have to decide."""

import re
from collections import defaultdict
from pathlib import PurePosixPath

import polars as pl

from asra.ingest.reports import optional

ORIGIN = ["file", "host", "interface"]
_ANY = "*"
_WORD_END = re.compile(r"[\W_]|$")
_LONGEST_ID = 256

_Index = dict[tuple[str, str | None], set[str]]
"""The ids of APs by name and interface."""


def find_aps(origins: pl.DataFrame, nodes: pl.DataFrame) -> pl.DataFrame:
    """Add `ap` to distinct origins: null unless just one node fits."""
    index = _index(nodes.filter(pl.col("kind").ne_missing("bs")))
    has_one_host = pl.col("host").drop_nulls().n_unique().over("interface") <= 1
    aps = [_find(index, *origin) for origin in origins.select(*ORIGIN, one=has_one_host).iter_rows()]
    return origins.with_columns(ap=pl.Series(aps, dtype=pl.String))


def file_stem(file: str) -> str:
    return PurePosixPath(file).name.partition(".")[0]


def _index(aps: pl.DataFrame) -> _Index:
    """An AP called `hall-5g` goes by that name and by `hall`."""
    index: _Index = defaultdict(set)
    interface = optional(aps, "interface", pl.String)
    known = aps.select("id", interface).unique()
    known = known.filter(interface.is_not_null() | pl.col("id").is_unique())
    for node_id, own_interface in known.iter_rows():
        name = node_id[:_LONGEST_ID].lower()
        for start in (_ANY, *(name[: end.start()] for end in _WORD_END.finditer(name))):
            index[start, own_interface].add(node_id)
        index[name, _ANY].add(node_id)
    return index


def _find(
    index: _Index, file: str, host: str | None, interface: str | None, has_one_host: bool
) -> str | None:
    names = [name.lower() for name in (host, file_stem(file)) if name]
    keys: list[tuple[str, str | None]] = [(name, interface or _ANY) for name in names]
    keys += [(name, None) for name in names]
    if interface and has_one_host:
        keys.append((_ANY, interface))
    return next((min(ids) for key in keys if len(ids := index.get(key, set())) == 1), None)
