"""The samples under some offsets: where each UE rests, and what that gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import utmax
from asra.offsets.kernels import records
from asra.offsets.kernels.records import Hearing, Loads
from asra.offsets.kernels.replay import replay
from asra.offsets.kernels.utility import add_up
from asra.offsets.reports import Reports
from utmax.arrays import Flags, Floats, Ints

# UEs that were not sampled fall a little further than any that was.
_FLOOR_MARGIN_DB = 2.0
# A UE that finds no seat counts as if its rate fell to a thousandth.
_SEAT_PENALTY = float(np.log(1000))


@dataclass(frozen=True)
class SampledNetwork:
    reports: Reports
    hearing: Hearing
    start_db: Floats
    """The offsets from which the fit starts."""
    min_rsrp_dbm: float

    def replay(self, offset_db: Floats) -> tuple[Ints, Floats]:
        """Each UE's last link, and `Loads.bar_dbm`."""
        rest, bar_dbm = np.empty_like(self.hearing.start), np.empty(len(self.hearing.link_ue))
        replay(self.hearing, offset_db, rest, bar_dbm)
        return rest, bar_dbm

    def circles(self, rest: Ints, bar_dbm: Floats) -> Flags:
        """For each UE of a replay: whether it would go on from its last link."""
        return np.greater(bar_dbm[rest], self.hearing.rsrp_dbm[rest] + self.hearing.hysteresis_db)

    @cached_property
    def start_rest(self) -> Ints:
        return self.replay(self.start_db)[0]

    @cached_property
    def below_floor(self) -> Flags:
        """Links that are unusable, or both below the floor and weaker than the one that the UE has now."""
        reports = self.reports
        floor_dbm = np.minimum(reports.rsrp_dbm[self.start_rest], self.min_rsrp_dbm + _FLOOR_MARGIN_DB)
        below = ~reports.usable | (reports.rsrp_dbm < floor_dbm[reports.link_ue])
        below[self.start_rest] = False
        return np.asarray(below)

    def allocate(self, rest: Ints) -> utmax.Allocation:
        return utmax.allocate(self._problem, rest)

    def gain(self, allocation: utmax.Allocation, over: utmax.Allocation, use: int) -> float:
        """In utility, on the samples of one use."""
        return float(np.sum((allocation.ue_utility - over.ue_utility)[self.reports.use == use]))

    def loads(self, offset_db: Floats) -> Loads:
        """For the kernels. A UE counts as met on a link where it would be at the cell's present level."""
        reports, (rest, bar_dbm) = self.reports, self.replay(offset_db)
        weight, share = reports.weight[reports.link_ue], self.allocate(rest).share
        level = np.zeros(len(reports.budget))
        np.maximum.at(level, reports.link_slot[rest], share / reports.weight)
        level += reports.budget - np.bincount(reports.link_slot[rest], share, len(level))
        wanted_share = self._problem.share_hi
        met = wanted_share <= np.minimum(
            weight * level[reports.link_slot], reports.budget[reports.link_slot] / 2
        )
        terms = np.ones((len(met), records.OWN_UTILITY + 1))
        terms[:, records.BUSY_WEIGHT], terms[:, records.MET_WEIGHT] = weight * ~met, weight * met
        terms[:, records.MET_SHARE] = wanted_share * met
        terms[:, records.OWN_UTILITY] = weight * np.log(
            reports.peak_rate_mbps * np.where(met, wanted_share, weight)
        )
        loads = Loads(
            rest,
            bar_dbm,
            reports.use,
            reports.link_slot,
            self.below_floor,
            terms,
            np.empty((len(level), terms.shape[1])),
            reports.budget,
            reports.seats,
            _SEAT_PENALTY,
        )
        add_up(loads, np.empty(len(level)))
        return loads

    def fitted_utility(self, loads: Loads, rest: Ints) -> float:
        utility = np.empty(len(loads.budget))
        add_up(loads._replace(rest=rest, totals=np.empty_like(loads.totals)), utility)
        return float(utility[self.reports.slot_use == records.FITTED].sum())

    @cached_property
    def _problem(self) -> utmax.Problem:
        reports = self.reports
        return utmax.Problem(
            reports.link_ue,
            reports.link_slot,
            reports.peak_rate_mbps,
            node_count=len(reports.budget),
            weight=reports.weight,
            demand_mbps=reports.demand_mbps,
            budget=reports.budget,
            max_share=reports.max_share,
        )
