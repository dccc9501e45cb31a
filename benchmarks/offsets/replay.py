"""The handover rule, and the rates of busy UEs on LTE cells. It shares no code with the fit."""

from typing import NamedTuple

import numpy as np

HYSTERESIS_DB = 3
NOISE_MW = 10 ** ((-174 + 9) / 10) * 15e3


class Result(NamedTuple):
    typical_mbps: float
    edge_mbps: float
    ues: np.ndarray
    """By cell."""
    handed_round: int
    too_weak: int
    """UEs that were moved to a cell that they hear below −120 dBm, or below −10 dB SINR."""


class Reports:
    """A sample in which each UE hears as many cells, as matrices with a row for each UE."""

    def __init__(self, snapshot):
        self.ids, shape = snapshot.node_ids, (len(snapshot.ues), -1)
        self.channel = snapshot.nodes.numbers("channel")
        self.width_mhz = snapshot.nodes.numbers("bandwidth_mhz") * snapshot.nodes.numbers("streams")
        self.cell = snapshot.measurement_node.reshape(shape)
        self.rsrp_dbm = snapshot.measurements.numbers("rsrp_dbm").reshape(shape)
        serving = snapshot.serving[:, None]
        self.start = np.where(serving >= 0, self.cell == serving, self.rsrp_dbm).argmax(axis=1)

        power_mw, channel = 10 ** (self.rsrp_dbm / 10), self.channel[self.cell]
        on_channel_mw = ((channel[:, :, None] == channel[:, None, :]) * power_mw[:, None, :]).sum(axis=2)
        self.sinr = power_mw / (on_channel_mw - power_mw + NOISE_MW)
        efficiency = np.minimum(0.6 * np.log2(1 + np.maximum(self.sinr, 0.1)), 4.4)
        self.peak_mbps = efficiency * self.width_mhz[self.cell]

    def matrix(self, plan):
        number, offsets = {cell: row for row, cell in enumerate(self.ids)}, np.zeros((len(self.ids),) * 2)
        for relation in plan.relations:
            offsets[number[relation.source], number[relation.target]] = relation.offset_db
        return offsets

    def replay(self, offsets):
        """A UE that never rests counts as staying where it was, which flatters unsafe offsets."""
        rows, at = np.arange(len(self.start)), self.start.copy()
        moving = rows
        for _ in range(self.cell.shape[1]):
            levels = self.rsrp_dbm[moving] + offsets[self.cell[moving, at[moving], None], self.cell[moving]]
            levels[np.arange(len(moving)), at[moving]] = -np.inf
            goes = levels.max(axis=1) > self.rsrp_dbm[moving, at[moving]] + HYSTERESIS_DB
            moving = moving[goes]
            at[moving] = levels[goes].argmax(axis=1)
        at[moving] = self.start[moving]
        cell = self.cell[rows, at]
        ues = np.bincount(cell, minlength=len(self.ids))
        rate_mbps = self.peak_mbps[rows, at] / ues[cell]
        too_weak = (at != self.start) & ((self.rsrp_dbm[rows, at] < -120) | (self.sinr[rows, at] < 0.1))
        typical = np.exp(np.log(rate_mbps).mean())
        return Result(typical, np.percentile(rate_mbps, 5), ues, len(moving), int(too_weak.sum()))
