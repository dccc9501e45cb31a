"""Delivered against promised, and every contender's gain on every floor."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from benchmarks.ns3.contenders import BLIND, SHARED, UNSHARED
from benchmarks.ns3.floors import APS
from benchmarks.ns3.tables import Results

STYLES = {UNSHARED: ("#c2571a", "x"), BLIND: ("#7fb2e5", "s"), SHARED: ("#12509b", "o")}
RIVAL_STYLE = ("#8a939f", "o")


def draw(results: Results, path: Path) -> None:
    shared = {
        contender: [trial for trial in trials if trial.floor.channels < APS]
        for contender, trials in results.items()
    }
    figure = Figure(figsize=(11.5, 4.8), layout="constrained")
    promises, gains = figure.subplots(1, 2, width_ratios=(1, 0.95))
    _draw_promises(promises, shared)
    _draw_gains(gains, shared)
    figure.suptitle(f"Busy stations' geometric mean rate in ns-3, on {len(shared[SHARED])} simulated floors")
    figure.savefig(path, dpi=100)


def _draw_promises(axes: Axes, results: Results) -> None:
    ends = np.array([0.7, 70])
    axes.fill_between(ends, ends / (4 / 3), ends / (2 / 3), color="0.92", label="Promise within a third")
    axes.plot(ends, ends, color="0.5", linewidth=1)
    for contender, (color, marker) in STYLES.items():
        points = [(trial.promised_mbps, trial.delivery.busy_mbps) for trial in results[contender]]
        axes.scatter(*np.transpose(points), s=24, color=color, marker=marker, label=_plain(contender.name))
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    axes.set(xlabel="Promised (Mbit/s)", ylabel="Delivered (Mbit/s)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(ticks=[1, 2, 5, 10, 20, 50], major_formatter=ScalarFormatter())
    axes.legend(fontsize="small", loc="upper left")


def _draw_gains(axes: Axes, results: Results) -> None:
    _, *others = results.items()
    for row, (contender, trials) in enumerate(others):
        color, marker = STYLES.get(contender, RIVAL_STYLE)
        gain = [trial.gain for trial in trials]
        axes.scatter(gain, row + np.linspace(-0.2, 0.2, len(gain)), s=14, color=color, marker=marker)
        axes.vlines(np.median(gain), row - 0.35, row + 0.35, color="black")
    axes.axvline(1, color="0.5", linewidth=1)
    axes.set(xscale="log", xlabel="Gain over the strongest signal; the bar is the median")
    axes.set_yticks(range(len(others)), [_plain(each.name).replace(", ", ",\n") for each, _ in others])
    axes.set_xticks([tick for tick in (0.25, 0.5, 1, 1.5, 2, 3, 4) if tick <= axes.get_xlim()[1]])
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    axes.invert_yaxis()


def _plain(name: str) -> str:
    return name.replace("`", "")
