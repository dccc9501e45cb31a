"""Cells that hold one of a node field's few words."""

import polars as pl

from asra.ingest.cells import read_text, refuse_cells, transform
from asra.schema.snapshot import Node, Ue
from asra.snapshot.fields import field_specs

_SYNONYMS = {
    "kind": {
        "bs": ("basestation", "cell", "enb", "enodeb", "gnb", "gnodeb"),
        "ap": ("accesspoint", "wifi", "wlan"),
    },
    "standard": {
        "lte": ("4g",),
        "nr": ("5gnr",),
        "802.11a": ("a", "11a"),
        "802.11g": ("g", "11g"),
        "802.11n": ("n", "11n", "wifi4"),
        "802.11ac": ("ac", "11ac", "wifi5"),
        "802.11ax": ("ax", "11ax", "wifi6", "wifi6e"),
    },
}


def read_choices(cells: pl.Series, rows: pl.Series, field: str) -> pl.Series:
    choices = (field_specs(Ue) | field_specs(Node))[field].rules["enum"]
    spellings = {choice.replace(".", "").replace("_", ""): choice for choice in choices}
    synonyms = _SYNONYMS.get(field.removeprefix("wifi_"), {}).items()
    spellings |= {word: choice for choice, words in synonyms for word in words if choice in choices}
    letters = pl.first().str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\W_]", "")
    cells = read_text(cells)
    words = transform(cells, letters.replace_strict(spellings, default=None, return_dtype=pl.String))
    refuse_cells(words.is_null() & cells.is_not_null(), cells, rows, f"is not one of {', '.join(choices)}")
    return words
