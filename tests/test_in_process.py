"""`asra.plan`, a scheme's data frames, and machines that cannot run them."""

import gzip
import json
import platform
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import asra
from asra.schema import Snapshot
from tests.snapshots import EXAMPLE, ap, bs, network, ue

PHONE = ue("phone", {"bs": {"rsrp_dbm": -125}, "ap": {"rssi_dbm": -71}}, serving="bs")
OFFICE = network([bs(), ap()], [PHONE])


def test_a_dict_a_model_and_a_path_give_one_scheme(tmp_path):
    (path := tmp_path / "office.json.gz").write_bytes(gzip.compress(json.dumps(OFFICE).encode()))
    model = Snapshot.model_validate(OFFICE)
    with_numpy = OFFICE | {"nodes": [bs(streams=np.int64(1)), ap(bandwidth_mhz=np.float32(20))]}
    for snapshot in (OFFICE, model, model.model_dump(), with_numpy, path, str(path)):
        (move,) = asra.plan(snapshot).handovers
        assert (move.ue, move.to, move.rate_after_mbps) == ("phone", "ap", pytest.approx(16.9))


def test_a_path_may_be_a_table():
    assert asra.plan(EXAMPLE.parent / "inputs" / "readings.csv").status == "optimal"


def test_bad_input_names_its_place():
    with pytest.raises(asra.InputError, match=r"ues\[0\].weight: must be a finite number \(UE 'phone'\)"):
        asra.plan(OFFICE | {"ues": [PHONE | {"weight": float("nan")}]})
    with pytest.raises(asra.InputError, match=r"gone\.json: cannot be read"):
        asra.plan("gone.json")


def test_frames_hold_the_json_s_rows_and_keep_their_columns_when_empty():
    scheme = asra.plan(OFFICE)
    for name in ("assignments", "handovers", "nodes"):
        assert scheme.to_frame(name).to_dicts() == scheme.model_dump()[name] != []
    assert scheme.to_frame("handovers").schema["step"] == pl.Int64
    assert scheme.to_frame("unserved").schema == dict.fromkeys(["ue", "reason", "from"], pl.String)
    with pytest.raises(ValueError, match="assignments, unserved"):
        scheme.to_frame("ues")


OLD_PROCESSOR = """
import importlib.util, pathlib, sys
path = pathlib.Path(importlib.util.find_spec("polars").origin).with_name("_cpu_check.py")
check = importlib.util.module_from_spec(spec := importlib.util.spec_from_file_location("check", path))
spec.loader.exec_module(check)
flags = dict.fromkeys(check._read_cpu_flags(), False)
check._read_cpu_flags = lambda: flags
sys.modules["polars._cpu_check"] = check
"""
BARE_VIRTUAL_PROCESSOR = """
import asra.machine, pathlib
asra.machine.CPU_INFO = pathlib.Path("cpuinfo")
asra.machine.CPU_INFO.write_text("model name : Common KVM processor\\nflags : fpu sse sse2 pni cx16\\n")
"""
WINDOWS = "import sys; sys.modules['fcntl'] = None"


@pytest.mark.parametrize(
    ("machine", "arguments", "words"),
    [
        (OLD_PROCESSOR, ["convert", str(EXAMPLE.parent / "inputs" / "readings.csv")], "polars[rtcompat]"),
        (OLD_PROCESSOR, ["serve", "--port", "0"], "polars[rtcompat]"),
        (BARE_VIRTUAL_PROCESSOR, ["demo"], "x86-64-v2"),
        (WINDOWS, ["serve", "--port", "0"], "needs Linux or macOS"),
    ],
    ids=["old processor, convert", "old processor, serve", "kvm64", "Windows"],
)
def test_a_machine_that_cannot_run_a_command_gets_a_sentence(machine, arguments, words, tmp_path):
    if machine == OLD_PROCESSOR and platform.machine() != "x86_64":
        pytest.skip("polars checks only x86 processors")
    command = [sys.executable, "-c", f"{machine}\nfrom asra.cli.main import main; main({arguments})"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert words in message
