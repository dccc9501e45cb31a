"""Proposed offsets for people: in a few sentences, and as one web page."""

from asra.export.page import render_page
from asra.export.wording import counted, percent, significant
from asra.schema.offsets import OffsetPlan

STAGE_NAMES = {
    "carriers": "One offset each way between carriers",
    "cells": "With each sector's and cell's own",
    "relations": "With each relation's own",
    "pruning": "After checks and limits: proposed",
}


def headline(plan: OffsetPlan) -> str:
    before, after = plan.kpis.present.geometric_mean_mbps, plan.kpis.proposed.geometric_mean_mbps
    if not plan.changes:
        return "No change is proposed: none within the limits gains on the held-out samples."
    return (
        f"Changing {counted(len(plan.changes), 'offset')} {'raises' if after >= before else 'lowers'} "
        f"the typical rate by {percent(abs(after / before - 1))}, "
        f"from {significant(before)} to {significant(after)} Mbit/s."
    )


def optimum_sentence(plan: OffsetPlan) -> str:
    kpis = plan.kpis
    best = kpis.optimum.geometric_mean_mbps
    reached = percent(kpis.proposed.geometric_mean_mbps / best, 3)
    sentence = f"That is {reached} of the {significant(best)} Mbit/s that steering each UE would give"
    if not plan.changes:
        sentence = sentence.replace("That is", "The present offsets give")
    if kpis.optimum_gap is None or kpis.optimum_gap > 0.01:
        return f"{sentence}, or less: the search for that was cut short."
    return f"{sentence}."


def samples_sentence(plan: OffsetPlan) -> str:
    use = plan.samples
    fitted = f"Fitted on {counted(use.fitted_ues, 'report')}"
    if use.reported:
        return f"{fitted} and checked on {use.checked_ues:,}. The figures are of {use.reported_ues:,} others."
    return (
        f"{fitted}. The figures are of {use.checked_ues:,} others, which also decided what to keep, "
        "so they lean a little high. With four samples they do not."
    )


def rate_rows(plan: OffsetPlan) -> list[tuple[str, float, float, float]]:
    rates = (plan.kpis.present, plan.kpis.proposed, plan.kpis.optimum)
    return [
        (label, getattr(rates[0], field), getattr(rates[1], field), getattr(rates[2], field))
        for label, field in (
            ("Typical rate (geometric mean), Mbit/s", "geometric_mean_mbps"),
            ("Edge rate (5th percentile), Mbit/s", "p5_mbps"),
        )
    ]


def render_offsets(plan: OffsetPlan, *, title: str) -> str:
    cells = sorted(plan.cells, key=lambda cell: cell.proposed.ues - cell.present.ues)
    place = {cell.cell: number for number, cell in enumerate(cells)}
    changes = sorted(
        plan.changes,
        key=lambda each: (
            each.reason != "gain",
            each.offset_db < each.present_db,
            place.get(each.source, len(place)),
        ),
    )
    return render_page(
        "offsets",
        title=title,
        plan=plan,
        headline=headline(plan),
        optimum=optimum_sentence(plan),
        samples=samples_sentence(plan),
        rates=rate_rows(plan),
        stage_names=STAGE_NAMES,
        lists={
            "cells": [cell.model_dump() for cell in cells],
            "changes": [each.model_dump(exclude={"dn"}) for each in changes],
        },
    )
