"""All the MRO files of one snapshot: a neighbour in one is often a serving cell in another."""

from typing import IO

import polars as pl

from asra.ingest.intake import Intake
from asra.ingest.mro.cells import known_cells, match_by_pci, name_cells, resolve_neighbours
from asra.ingest.mro.rows import read_batch
from asra.ingest.mro.stream import Batch, MroStream
from asra.ingest.reports import Reports, stack, without_repeats


class MroReader:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._stream = MroStream(intake)
        self._serving: list[pl.DataFrame] = []
        self._heard: list[pl.DataFrame] = []

    def read(self, file: str, stream: IO[bytes]) -> None:
        for batch in self._stream.read(file, stream):
            self._take(batch)

    def reports(self, nodes: pl.DataFrame) -> Reports:
        """`nodes` is what the other files say of nodes."""
        for batch in self._stream.rest():
            self._take(batch)
        if not self._serving:
            return Reports()
        serving = pl.concat(self._serving)
        known = match_by_pci(known_cells(nodes), serving, self._intake)
        serving = name_cells(serving, known)
        seen = without_repeats(serving.select(*known.columns, "file"), known.columns)
        cells = pl.concat([known, seen.drop("file")])
        heard = resolve_neighbours(pl.concat(self._heard).drop_nulls("ue"), cells, self._intake)
        serving = serving.drop_nulls("ue")
        self._intake.warn(
            "reading_missing",
            "Serving cells with an RSRP of NIL were taken as not heard.",
            serving["rsrp"].null_count(),
        )
        readings = stack([heard, serving.drop_nulls("rsrp")])
        facts = seen.select("file", "pci", id="node", kind=pl.lit("bs"), channel="earfcn", cell_id="eci")
        return Reports(
            readings.select("ue", "node", "file", "measured_at", rsrp_index=pl.col("rsrp").cast(pl.Float64)),
            serving.select("ue", "file", "measured_at", serving="node"),
            facts,
        )

    def _take(self, batch: Batch) -> None:
        serving, heard = read_batch(batch, self._intake)
        self._serving.append(serving)
        self._heard.append(heard)
