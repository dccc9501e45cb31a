"""Small networks, and the contract's handover rule in plain Python. Nothing here uses the fit's code."""

import json
import random

from asra.offsets import plan_offsets
from asra.schema.offsets import OffsetSettings, Relation
from asra.snapshot import read_snapshot


def ue(name, serving, **rsrp_dbm):
    readings = [{"node": cell, "rsrp_dbm": dbm} for cell, dbm in rsrp_dbm.items()]
    return {"id": name, "serving": serving, "measurements": readings}


def hot_spot(seed, crowded="a", spare="b", standard="nr", count=60, **fields):
    """Two carriers. All UEs are on one cell, and hear the other 1 to 8 dB worse."""
    draw = random.Random(seed)
    nodes = [
        {"id": cell, "kind": "bs", "channel": channel, "standard": standard}
        for channel, cell in enumerate((crowded, spare))
    ]
    ues = [ue(f"{crowded}{n}", crowded, **{crowded: -80, spare: -81 - n % 8}) for n in range(count)]
    draw.shuffle(ues)
    return {"nodes": nodes, "ues": ues[: count - draw.randrange(4)], **fields}


def joined(*samples):
    return {field: [row for sample in samples for row in sample[field]] for field in ("nodes", "ues")}


def fit(samples, relations=None, **settings):
    snapshots = [read_snapshot(json.dumps(sample).encode()) for sample in samples]
    given = relations and [Relation.model_validate(row) for row in relations]
    return plan_offsets(snapshots, given, OffsetSettings(**settings))


def offsets_of(plan):
    return {(each.source, each.target): each.offset_db for each in plan.relations}


def warned(plan):
    return {warning.code: warning for warning in plan.warnings}


def heard_by(ue):
    return {reading["node"]: reading["rsrp_dbm"] for reading in ue["measurements"]}


def resting_cell(cell, heard, offsets, hysteresis_db=3, barred=()):
    """None if the UE is handed round."""
    passed = set()
    while cell not in passed:
        passed.add(cell)
        others = (other for other in heard if other != cell and (cell, other) not in barred)
        levels = {other: heard[other] + offsets.get((cell, other), 0) for other in others}
        best = max(levels, key=levels.get, default=None)
        if best is None or levels[best] <= heard[cell] + hysteresis_db:
            return cell
        cell = best
    return None
