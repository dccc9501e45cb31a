"""Gain against the number of handovers, as the terminal and the report show it."""

from collections.abc import Callable, Sequence

import numpy as np

from asra.export.charts import Axis, Chart
from asra.export.wording import counted, percent, significant
from asra.planning.frontier import FrontierPoint

_MOST_OF_THE_GAIN = 0.9
FRONTIER_HINT = (
    "This plan moves more than a fifth of the UEs. Far fewer moves often bring most of the gain: "
    "asra plan --frontier shows how many."
)


def frontier_sentence(points: Sequence[FrontierPoint]) -> str:
    """The fewest handovers that bring most of the gain."""
    last = points[-1]
    if len(points) == 1:
        return "There is no other number of handovers to compare this plan with."
    if any(point.gain is None for point in points):
        return "The limit changes who can be served, so gains are shown only where as much weight is served."
    for point in points:
        if point.handovers < last.handovers and (share := point.share_of_gain or 0) >= _MOST_OF_THE_GAIN:
            return (
                f"With max_handovers at {point.max_handovers}, {percent(share)} of the gain takes "
                f"{counted(point.handovers, 'handover')} instead of {last.handovers:,}."
            )
    return f"None of these limits keeps {percent(_MOST_OF_THE_GAIN)} of the gain with fewer handovers."


def frontier_columns(points: Sequence[FrontierPoint]) -> dict[str, list[str]]:
    def cells(values: Sequence[float | None], form: Callable[[float], str]) -> list[str]:
        return ["" if value is None else form(value) for value in values]

    columns = {
        "max_handovers": ["none" if one.max_handovers is None else str(one.max_handovers) for one in points],
        "Handovers": [f"{one.handovers:,}" for one in points],
        "Gain": cells([one.gain for one in points], lambda gain: percent(gain, 3)),
        "Of all": cells([one.share_of_gain for one in points], percent),
        "Typical Mbit/s": [significant(one.kpis.geometric_mean_mbps) for one in points],
        "Busy UEs' Mbit/s": [
            significant(one.kpis.busy.geometric_mean_mbps)
            if one.kpis.busy and one.kpis.ues_demand_met
            else ""
            for one in points
        ],
        "Gap": cells([one.gap for one in points], "{:.1e}".format),
    }
    if len({one.kpis.ues_served for one in points}) > 1:
        columns["UEs served"] = [f"{one.kpis.ues_served:,}" for one in points]
    return {heading: column for heading, column in columns.items() if any(column)}


def frontier_chart(points: Sequence[FrontierPoint]) -> Chart | None:
    """None if there is no gain to show."""
    shown = sorted(
        (point.handovers, point.gain or 0.0) for point in points if point.share_of_gain is not None
    )
    if len(shown) < 2:
        return None
    handovers, gain = np.array(shown).T
    return Chart(
        Axis.from_zero("Handovers", max(handovers.max(), 5), lambda count: f"{count:,.0f}"),
        Axis.from_zero("Gain", gain.max(), lambda part: f"{100 * part:,.6g}\N{NO-BREAK SPACE}%"),
        {"after": (handovers, gain)},
    )
