"""All the MRO files of one snapshot: a neighbour in one is often a serving cell in another."""

from datetime import datetime
from typing import IO

import numpy as np
import polars as pl

from asra.ingest.intake import Intake
from asra.ingest.mro.cells import known_cells, match_by_pci, name_cells, resolve_neighbours
from asra.ingest.mro.moments import by_moment, live_reports, live_span
from asra.ingest.mro.rows import read_batch
from asra.ingest.mro.stream import Batch, MroStream
from asra.ingest.reports import STRANGER, Reports, stack, without_repeats
from asra.ingest.strays import sound_times


class MroReader:
    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._stream = MroStream(intake)
        self._serving: list[pl.DataFrame] = []
        self._heard: list[pl.DataFrame] = []

    def read(self, file: str, stream: IO[bytes]) -> None:
        for batch in self._stream.read(file, stream):
            self._take(batch)
        self._intake.formats.add("LTE MRO")

    def reports(self, nodes: pl.DataFrame, *, at_one_moment: bool = True) -> Reports:
        """`nodes` is what the other files say of nodes. A cell is known even while it serves nobody."""
        for batch in self._stream.rest():
            self._take(batch)
        if not self._serving:
            return Reports()
        serving, intake = pl.concat(self._serving), self._intake
        known = match_by_pci(known_cells(nodes), serving, intake)
        serving = name_cells(serving, known)
        seen = without_repeats(serving.select(*known.columns, "file"), known.columns)
        serving, heard = serving.drop_nulls("ue"), pl.concat(self._heard).drop_nulls("ue")
        if (is_sound := sound_times(serving, intake)) is not None:
            serving, heard = serving.filter(is_sound), heard.filter(is_sound)
        if at_one_moment:
            is_live = live_reports(serving, intake)
            serving, heard = serving.filter(is_live), heard.filter(is_live)
        heard, strangers = resolve_neighbours(heard, pl.concat([known, seen.drop("file")]), intake)
        message = "Serving cells with an RSRP of NIL were taken as not heard."
        intake.warn("reading_missing", message, serving["rsrp"].null_count())
        readings = stack([heard, serving.drop_nulls("rsrp")])
        cells = stack([seen, strangers.with_columns(pl.lit(True).alias(STRANGER))])
        return Reports(
            readings.select("ue", "node", "file", "measured_at", rsrp_index=pl.col("rsrp").cast(pl.Float64)),
            serving.select("ue", "file", "measured_at", serving="node"),
            cells.select(
                "file", "pci", STRANGER, id="node", kind=pl.lit("bs"), channel="earfcn", cell_id="eci"
            ),
        )

    def moments(self, nodes: pl.DataFrame, most: int | None) -> list[Reports]:
        """Oldest first, and evenly spread if there are more than `most`. `measured_at` picks just one."""
        whole = self.reports(nodes, at_one_moment=self._intake.options.measured_at is not None)
        last = whole.ues["measured_at"].max() if whole.ues.height else None
        if not isinstance(last, datetime) or self._intake.options.measured_at:
            return [whole]
        span = live_span(whole.ues)
        readings, ues = by_moment(whole.readings, last, span), by_moment(whole.ues, last, span)
        steps = sorted(ues)
        if most is not None and len(steps) > most:
            message = f"Of the MRO files' {len(steps):,} moments, {most:,} were read, evenly spread."
            self._intake.warn("moments_skipped", message, len(steps) - most)
            steps = [steps[round(at)] for at in np.linspace(0, len(steps) - 1, most)]
        return [
            Reports(readings.get(step, whole.readings.clear()), ues[step], whole.nodes)
            for step in steps[::-1]
        ]

    def _take(self, batch: Batch) -> None:
        serving, heard = read_batch(batch, self._intake)
        self._serving.append(serving)
        self._heard.append(heard)
