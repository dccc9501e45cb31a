"""What the offsets give on the held-out samples, beside the per-UE optimum."""

from dataclasses import dataclass

import numpy as np

import utmax
from asra.offsets.cells import Cells
from asra.offsets.reports import Reports
from asra.schema.offsets import CellLoad, Load, Rates
from utmax.arrays import Flags, Floats, Ints
from utmax.state.clock import Cancel

_OPTIMUM_GAP = 1e-3


@dataclass(frozen=True)
class Outcome:
    """Arrays by held-out UE."""

    cell: Ints
    share: Floats
    rate_mbps: Floats

    def rates(self) -> Rates:
        typical = np.exp(np.log(self.rate_mbps).mean())
        return Rates(geometric_mean_mbps=typical, p5_mbps=np.percentile(self.rate_mbps, 5))


class HeldOut:
    """The samples that the figures are of."""

    def __init__(self, reports: Reports) -> None:
        self._reports = reports
        self._ues: Flags = reports.use == reports.reported_use
        self._samples = sum(part.fraction for part in reports.parts if part.use == reports.reported_use)

    def outcome(self, rest: Ints, allocation: utmax.Allocation) -> Outcome:
        ues = self._ues
        return Outcome(self._reports.link_cell[rest[ues]], allocation.share[ues], allocation.rate_mbps[ues])

    def optimum(
        self, present: Ints, proposed: Ints, time_limit_s: float, cancel: Cancel | None
    ) -> tuple[Outcome, float | None]:
        """And its gap. It may use every link that the offsets do, so that it is a bound on them."""
        reports, ues = self._reports, self._ues
        allowed = reports.usable.copy()
        allowed[present] = allowed[proposed] = True
        links, first_slot = (
            allowed & ues[reports.link_ue],
            np.argmax(reports.slot_use == reports.reported_use),
        )
        problem = utmax.Problem(
            reports.link_ue[links] - np.argmax(ues),
            reports.link_slot[links] - first_slot,
            reports.peak_rate_mbps[links],
            node_count=int(len(reports.budget) - first_slot),
            weight=reports.weight[ues],
            demand_mbps=reports.demand_mbps[ues],
            serving_node=reports.link_slot[proposed[ues]] - first_slot,
            budget=reports.budget[first_slot:],
            max_share=reports.max_share[first_slot:],
        )
        result = utmax.solve(
            problem, utmax.Options(gap=_OPTIMUM_GAP, time_limit_s=time_limit_s), cancel=cancel
        )
        return Outcome(
            reports.slot_cell[result.node + first_slot], result.share, result.rate_mbps
        ), result.gap

    def cell_loads(
        self, cells: Cells, present: Outcome, proposed: Outcome, optimum: Outcome
    ) -> list[CellLoad]:
        loads = [self._loads(outcome, len(cells.ids)) for outcome in (present, proposed, optimum)]
        return [
            CellLoad(cell=cell, standard=standard, channel=channel, present=now, proposed=then, optimum=best)
            for cell, standard, channel, now, then, best in zip(
                cells.ids, cells.standards, cells.channels, *loads, strict=True
            )
            if standard
        ]

    def _loads(self, outcome: Outcome, cell_count: int) -> list[Load]:
        sums = [
            np.bincount(outcome.cell, each, cell_count) for each in (None, outcome.share, outcome.rate_mbps)
        ]
        means = (np.transpose(sums) / self._samples).round(4).tolist()
        return [Load(ues=ues, share=share, throughput_mbps=mbps) for ues, share, mbps in means]
