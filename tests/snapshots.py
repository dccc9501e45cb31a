"""Small snapshots for tests, written as a user would write them."""

import json
from pathlib import Path

from asra import planning
from asra.snapshot import read_snapshot

CASES = Path(__file__).parent / "cases"
EXAMPLE = Path(__file__).parents[1] / "examples" / "snapshot.json"
NOW = "2026-03-02T09:15:00Z"


def bs(id="bs", **fields):
    return {"id": id, "kind": "bs", **fields}


def ap(id="ap", **fields):
    return {"id": id, "kind": "ap", **fields}


def ue(id, hears, **fields):
    """`hears` gives for each node a peak rate, or the fields of a measurement."""
    measurements = [
        {"node": node, **(heard if isinstance(heard, dict) else {"rate_mbps": heard})}
        for node, heard in hears.items()
    ]
    return {"id": id, "measurements": measurements, **fields}


def network(nodes, ues, **header):
    return {"measured_at": NOW, "solver": {"gap": 0}, "nodes": nodes, "ues": ues, **header}


def read(document):
    return read_snapshot(json.dumps(document).encode())


def plan(document, **arguments):
    """The scheme as plain JSON, once it has passed `verify`."""
    snapshot = read(document)
    body = planning.write_scheme(planning.plan(snapshot, **arguments))
    assert planning.verify(snapshot, planning.read_scheme(body)) == []
    return json.loads(body)


def by_ue(scheme, field="node"):
    return {row["ue"]: row[field] for row in scheme["assignments"]}


def warned(scheme):
    return {warning["code"]: warning["count"] for warning in scheme["warnings"]}


def carried_out(document, scheme):
    """The same snapshot, with each UE where the scheme puts it."""
    nodes = by_ue(scheme)
    ues = [{**one, "serving": nodes.get(one["id"])} for one in document["ues"]]
    return {**document, "ues": [one if one["serving"] else {**one, "hold": False} for one in ues]}
