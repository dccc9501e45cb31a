"""Each contender's plan on each floor, carried out."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from benchmarks.ns3.contenders import Contender, Plan
from benchmarks.ns3.delivery import Delivery, deliver, geometric_mean
from benchmarks.ns3.floors import Floor


@dataclass(frozen=True)
class Trial:
    floor: Floor
    plan: Plan
    delivery: Delivery
    strongest: Delivery

    @property
    def gain(self) -> float:
        """The busy stations' geometric mean rate, over that on the strongest signal."""
        return self.delivery.busy_mbps / self.strongest.busy_mbps

    @property
    def promised_mbps(self) -> float:
        return geometric_mean(self.plan.promised_mbps[self.floor.busy])

    @property
    def moves(self) -> int:
        return int((self.plan.association != self.floor.strongest).sum())


def run_trials(
    contender: Contender, floors: list[Floor], pool: Executor, setting: tuple | None = None
) -> list[Trial]:
    def carry_out(floor: Floor, plan: Plan) -> Trial:
        return Trial(floor, plan, deliver(floor, plan.association), deliver(floor, floor.strongest))

    return list(pool.map(carry_out, floors, [contender.plan(floor, setting) for floor in floors]))


def mean_gain(trials: Iterable[Trial]) -> float:
    return geometric_mean(np.array([trial.gain for trial in trials]))
