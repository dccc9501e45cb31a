"""From samples of a network to proposed offsets."""

from collections.abc import Callable, Sequence

import numpy as np

from asra.errors import InputError
from asra.offsets import review
from asra.offsets.cells import Cells, list_cells
from asra.offsets.figures import HeldOut
from asra.offsets.fit import Fit
from asra.offsets.kernels.records import Offsets
from asra.offsets.limits import starting_offsets
from asra.offsets.neighbours import Neighbours, find_neighbours
from asra.offsets.network import SampledNetwork
from asra.offsets.reports import pool, require_neighbours, split
from asra.offsets.sample import read_sample
from asra.schema.offsets import (
    OffsetKpis,
    OffsetPlan,
    OffsetSettings,
    Reason,
    Relation,
    RelationOffset,
    Stage,
)
from asra.snapshot import SnapshotTables, build_snapshot
from asra.snapshot.table import Column
from asra.snapshot.times import with_zone
from utmax.arrays import NONE
from utmax.state.clock import Cancel

_DEFAULTS = OffsetSettings()


class OffsetProblem:
    """Samples and relations, checked. Making one raises every `InputError` that there is to raise."""

    def __init__(
        self,
        snapshots: Sequence[SnapshotTables],
        relations: Sequence[Relation] | None = None,
        settings: OffsetSettings = _DEFAULTS,
    ) -> None:
        self.snapshots, self.relations, self.settings = snapshots, relations, settings
        names = sorted({snapshot.header.network for snapshot in snapshots if snapshot.header.network})
        if len(names) > 1:
            raise InputError(f"the samples are of several networks, such as {names[0]!r} and {names[1]!r}")
        self.name = names[0] if names else None
        samples = [read_sample(snapshot) for snapshot in snapshots]
        require_neighbours(samples)
        self.cells = list_cells(
            snapshots, (cell for each in relations or () for cell in (each.source, each.target))
        )
        reports = pool(split(samples), self.cells)
        self.neighbours, hearing = find_neighbours(reports, self.cells, relations, settings.hysteresis_db)
        self.start = starting_offsets(self.neighbours, self.cells, settings)
        self.network = SampledNetwork(reports, hearing, self.start.db, settings.min_rsrp_dbm)
        self.warnings = [
            *review.sample_warnings(reports),
            *review.relation_warnings(
                self.neighbours, self.start, self.cells, settings, are_given=relations is not None
            ),
            *review.merged(warning for sample in samples for warning in sample.warnings),
        ]


def plan_offsets(
    snapshots: Sequence[SnapshotTables],
    relations: Sequence[Relation] | None = None,
    settings: OffsetSettings = _DEFAULTS,
    *,
    on_progress: Callable[[str], None] = lambda doing: None,
    cancel: Cancel | None = None,
) -> OffsetPlan:
    """The snapshots are of one network, the oldest first. A cancelled fit gives what it has, checked."""

    def go_on(doing: str) -> bool:
        on_progress(doing)
        return cancel is None or not cancel.is_set()

    go_on("finding the relations")
    problem = OffsetProblem(snapshots, relations, settings)
    network, cells = problem.network, problem.cells
    fit = Fit(network, problem.start, cells.carrier, go_on)
    fit.run(settings.max_changes)

    go_on("the per-UE optimum")
    held_out, use = HeldOut(network.reports), network.reports.reported_use
    present_rest, proposed_rest = (network.replay(db)[0] for db in (fit.offsets.present_db, fit.offsets.db))
    present_rates, proposed_rates = fit.stages[0][2], fit.stages[-1][2]
    present, proposed = (
        held_out.outcome(present_rest, present_rates),
        held_out.outcome(proposed_rest, proposed_rates),
    )
    optimum, gap = held_out.optimum(
        present_rest, proposed_rest, snapshots[-1].header.solver.time_limit_s, cancel
    )
    weight = network.reports.weight[network.reports.use == use].sum()
    times = [with_zone(snapshot.header.measured_at) for snapshot in snapshots if snapshot.header.measured_at]
    return OffsetPlan(
        network=problem.name,
        measured_at=max(times, default=None),
        settings=settings,
        samples=review.sample_use(network.reports),
        relations=_listed(fit.offsets, fit.reasons(), problem.neighbours, cells, relations),
        kpis=OffsetKpis(
            present=present.rates(), proposed=proposed.rates(), optimum=optimum.rates(), optimum_gap=gap
        ),
        stages=[
            Stage(name=name, changes=changes, gain=np.expm1(network.gain(rates, present_rates, use) / weight))
            for name, changes, rates in fit.stages[1:]
        ],
        cells=held_out.cell_loads(cells, present, proposed, optimum),
        warnings=problem.warnings,
    )


def warm_up() -> None:
    """Compile or load the kernels, by fitting a tiny network."""
    measurements: dict[str, Column] = {
        "ue": ["a", "a", "b", "b"],
        "node": ["1", "2"] * 2,
        "rsrp_dbm": [-80, -81] * 2,
    }
    plan_offsets([build_snapshot({"id": ["1", "2"], "kind": ["bs"] * 2}, {"id": ["a", "b"]}, measurements)])


def _listed(
    offsets: Offsets,
    reasons: list[Reason | None],
    neighbours: Neighbours,
    cells: Cells,
    given: Sequence[Relation] | None,
) -> list[RelationOffset]:
    return [
        RelationOffset(
            source=cells.ids[offsets.source[each]],
            target=cells.ids[offsets.target[each]],
            offset_db=int(offsets.db[each]),
            present_db=int(offsets.present_db[each]),
            reason=reasons[each],
            dn=given[neighbours.row[each]].dn if given and neighbours.row[each] != NONE else None,
        )
        for each in np.flatnonzero((offsets.db != 0) | (offsets.present_db != 0)).tolist()
    ]
