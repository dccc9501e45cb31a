"""Draws the tables. Bands and whiskers are 95 % confidence intervals."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from asra.simulation.study.trials import PRMAX

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#555555", "#D55E00", "#0072B2", "#56B4E9", "#009E73", "#CC79A7")
_MARKERS = "os^vDP"


def draw_convergence(table: pl.DataFrame, title: str) -> Figure:
    methods = table.partition_by("method")
    figure, panels = _new(title, columns=len(methods))
    for axes, rows in zip(panels, methods, strict=True):
        axes.plot(rows["iteration"], rows["upper_bound"], "v-", color=_COLOURS[1], label="Upper bound")
        axes.plot(rows["iteration"], rows["lower_bound"], "^-", color=_COLOURS[2], label="Lower bound")
        axes.axvspan(
            0.5, 0.5 + len(rows.filter(phase="lp")), color="#eeeeee", lw=0, zorder=0, label="LP phase"
        )
        axes.set(title=rows["method"][0], xlabel="Iteration", xlim=(0.5, 0.5 + max(map(len, methods))))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    panels[0].set(ylabel="Utility")
    return _with_legend(figure)


def draw_effort(table: pl.DataFrame, title: str) -> Figure:
    figure, (axes,) = _new(title)
    column = table.columns[2]
    _lines(axes, table, "method", "ues", column)
    axes.set(xlabel="UEs", xticks=table["ues"].unique())
    if column == "iterations":
        axes.set(ylabel="Mean iterations", ylim=(0, None))
    else:
        axes.set(ylabel="Mean CPU time (s), logarithmic", yscale="log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
    return _with_legend(figure)


def draw_load(table: pl.DataFrame, title: str) -> Figure:
    figure, panels = _new(title, rows=2)
    places = table[table.columns[1]].unique(maintain_order=True)
    count = table["scheme"].n_unique()
    width = 0.84 / count
    measures = {"throughput_mbps": "Mean throughput (Mbit/s)", "ues": "Mean UEs"}
    for axes, (column, label) in zip(panels, measures.items(), strict=True):
        for index, scheme, rows, style in _series(table, "scheme"):
            x = np.arange(len(places)) + width * (index - (count - 1) / 2)
            axes.bar(x, rows[column], width, label=scheme, color=style["color"])
            axes.vlines(x, rows[f"{column}_low"], rows[f"{column}_high"], color="black", linewidth=1)
        axes.set(ylabel=label, xticks=range(len(places)), xticklabels=places)
    return _with_legend(figure)


def draw_gains(table: pl.DataFrame, title: str) -> Figure:
    densities = table.partition_by("aps")
    figure, panels = _new(title, columns=len(densities))
    for axes, rows in zip(panels, densities, strict=True):
        _lines(axes, rows, "scheme", "percentile", "gain")
        axes.set(xlabel="Percentile of UE throughput", title=f"{rows['aps'][0]} APs")
    panels[0].set(ylabel=f"Throughput over {PRMAX}'s")
    return _with_legend(figure)


def _new(title: str, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(8 + columns, 3.4 + 1.2 * rows), dpi=100, layout="constrained")
    figure.suptitle(title)
    panels = list(figure.subplots(rows, columns, sharey="row", squeeze=False).flat)
    for axes in panels:
        axes.grid(axis="y", color="#e5e5e5")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _series(table: pl.DataFrame, key: str) -> Iterator[tuple[int, str, pl.DataFrame, dict[str, Any]]]:
    for index, rows in enumerate(table.partition_by(key)):
        yield index, rows[key][0], rows, {"color": _COLOURS[index], "marker": _MARKERS[index], "ms": 5}


def _lines(axes: Axes, table: pl.DataFrame, key: str, x: str, y: str) -> None:
    for _, name, rows, style in _series(table, key):
        axes.plot(rows[x], rows[y], label=name, **style)
        axes.fill_between(
            rows[x], rows[f"{y}_low"], rows[f"{y}_high"], color=style["color"], alpha=0.13, lw=0
        )


def _with_legend(figure: Figure) -> Figure:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure
