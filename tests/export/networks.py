"""Small networks whose moves are forced, so that a test knows them in advance."""

import json
from importlib.resources import files

from asra.export.formats import export_scheme
from asra.planning import plan
from asra.snapshot import read_snapshot

STATION = files("asra.cli") / "demo.json"
MAC = "02:00:00:00:00:01"
A1_ID = "0000000003064635"


def station():
    return json.loads(STATION.read_bytes())


def ap(name, **fields):
    return {
        "id": name,
        "kind": "ap",
        "interface": "wlan0",
        "bssid": "02:00:00:00:02:00",
        "channel": 36,
    } | fields


def cell(name, **fields):
    return {"id": name, "kind": "bs", "plmn": "314-628", "cell_id": 1234} | fields


def ue(name, source, target, **fields):
    """It must leave `source`, and hears only `target` besides."""
    heard = [{"node": node, "rate_mbps": 10} for node in (source, target)]
    known = {"id": name, "serving": source, "forbid": [source], "mac": MAC, "a1_id": A1_ID}
    return known | {"measurements": heard} | fields


def one_move(source, target, **ue_fields):
    return {"nodes": [source, target], "ues": [ue("u", source["id"], target["id"]) | ue_fields]}


def planned(network):
    network = {"radio": {"shared_channels": False}} | network
    snapshot = read_snapshot(json.dumps(network).encode())
    return snapshot, plan(snapshot)


def exported(network, format, **options):
    return export_scheme(*planned(network), format, **options)


def commands(export):
    return [line for line in export.content.decode().splitlines() if line and not line.startswith("#")]


def reasons(export):
    return {move.ue: move.reason for move in export.skipped}
