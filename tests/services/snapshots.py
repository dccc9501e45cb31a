"""Snapshots to submit."""

import json
import uuid
from functools import cache

from asra.planning import read_scheme, verify
from asra.simulation.city import generate_city
from asra.snapshot import read_snapshot, write_snapshot


def new_name():
    return uuid.uuid4().hex[:12]


def small(**fields):
    """Two UEs on a base station. The best scheme moves `ue-near` to the AP: utility ln 40 + ln 10."""
    near = [{"node": "bs", "rate_mbps": 10}, {"node": "ap", "rate_mbps": 40}]
    return {
        "nodes": [{"id": "bs", "kind": "bs"}, {"id": "ap", "kind": "ap"}],
        "ues": [
            {"id": "ue-near", "serving": "bs", "measurements": near},
            {"id": "ue-far", "serving": "bs", "measurements": [{"node": "bs", "rate_mbps": 10}]},
        ],
        **fields,
    }


def patient(**fields):
    """As quick as `small`, but its time limit keeps it out of the express lane."""
    return small(solver={"time_limit_s": 600}, **fields)


def city(ues, seed=0, **fields):
    return json.loads(_city(ues, seed)) | fields


def endless(time_limit_s=600, **fields):
    """It runs to its time limit: one Benders cut at a time does not close a network of this size."""
    return city(400, solver={"algorithm": "asrao", "gap": 0, "time_limit_s": time_limit_s}, **fields)


def faults(snapshot, scheme):
    return verify(read_snapshot(json.dumps(snapshot).encode()), read_scheme(json.dumps(scheme).encode()))


@cache
def _city(ues, seed):
    return write_snapshot(generate_city(ues, seed=seed, beta=1))
