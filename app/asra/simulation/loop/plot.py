"""The rules side by side, round by round."""

import io
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from asra.simulation.loop.score import REVERSAL_ROUNDS, Score
from asra.simulation.loop.settings import Scenario

_COLOURS = ("#1668c7", "#a5aebb", "#4d5866", "#d9822b")
_PANELS = (
    ("Geometric mean rate of busy UEs, Mbit/s", "geometric_mean_mbps", False),
    ("Their 5th percentile rate, Mbit/s", "p5_mbps", False),
    ("Handovers so far", "handovers", True),
    (f"Reversed within {REVERSAL_ROUNDS} rounds, so far", "reversals", True),
)


def plot_rounds(scenario: Scenario, scores: Mapping[str, Sequence[Score]], image_format: str) -> bytes:
    figure = Figure(figsize=(10, 6.4), layout="constrained")
    figure.suptitle(f"{scenario.describe()}", fontsize=11)
    for axes, (title, field, cumulative) in zip(figure.subplots(2, 2).flat, _PANELS, strict=True):
        for (name, rounds), colour in zip(scores.items(), _COLOURS, strict=True):
            values = [getattr(score, field) for score in rounds]
            axes.plot(
                range(1, len(values) + 1), np.cumsum(values) if cumulative else values, colour, label=name
            )
        axes.set_title(title, loc="left", fontsize=11)
        axes.set_xlabel(f"Round of {scenario.interval_s:g} s")
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.3)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=len(scores), frameon=False
    )
    image = io.BytesIO()
    figure.savefig(image, format=image_format, dpi=110)
    return image.getvalue()
