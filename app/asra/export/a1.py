"""O-RAN A1 traffic steering policies, of type ORAN_TrafficSteeringPreference_2.0.0."""

import json
from collections import Counter
from dataclasses import asdict
from typing import Any

from asra.export.moves import Expressed, InexpressibleError, Move
from asra.snapshot import SnapshotTables

_ECI_BITS = 28


def shared_a1_ids(snapshot: SnapshotTables) -> set[str]:
    """In lower case. A policy for one of these would steer some other UE too."""
    counts = Counter(map(str.lower, filter(None, snapshot.ues.texts("a1_id"))))
    return {a1_id for a1_id, count in counts.items() if count > 1}


def a1_policy(move: Move, shared_ids: set[str]) -> dict[str, Any]:
    """A policy that prefers the target cell. Its id is the UE's, so that a later plan's replaces it."""
    cell, ue_id = move.target, move.ue.get("a1_id")
    if cell["kind"] != "bs":
        raise InexpressibleError("A1 cannot name an access point")
    if ue_id is None:
        raise InexpressibleError("the UE has no a1_id")
    if ue_id.lower() in shared_ids:
        raise InexpressibleError("another UE has the same a1_id")
    for field in ("plmn", "cell_id"):
        if cell.get(field) is None:
            raise InexpressibleError(f"its target has no {field}")
    is_nr, cell_id = cell["standard"] == "nr", int(cell["cell_id"])
    if not is_nr and cell_id >= 2**_ECI_BITS:
        raise InexpressibleError(f"its target is an LTE cell whose cell_id has over {_ECI_BITS} bits")
    mcc, mnc = cell["plmn"].split("-")
    identity = {"plmnId": {"mcc": mcc, "mnc": mnc}, "cId": {"ncI" if is_nr else "ecI": cell_id}}
    return {
        "id": f"asra-{ue_id.lower()}",
        "body": {
            "scope": {"ueId": ue_id},
            "tspResources": [{"cellIdList": [identity], "preference": "PREFER"}],
        },
    }


def a1_document(expressed: Expressed[dict[str, Any]]) -> str:
    policies = [policy for step in expressed.steps for _, policy in step]
    return json.dumps({"policies": policies, "skipped": [asdict(move) for move in expressed.skipped]}) + "\n"
