import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.snapshots import EXAMPLE, bs, network, ue


def test_help_lists_the_commands_without_loading_the_solver():
    command = [sys.executable, "-X", "importtime", "-m", "asra", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "ortools", "numpy", "polars", "fastapi"}
    assert {"serve", "plan", "convert", "verify", "demo", "simulate", "study", "loop", "worker"} <= set(
        done.stdout.split()
    )


def test_a_mistyped_command_gets_a_suggestion(asra):
    run = asra("paln")
    assert run.status == 2
    assert "plan" in run.err


def test_the_version(asra):
    assert asra("--version").out.startswith("asra 0.")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["plan", "gone.json"], "gone.json: cannot be read"),
        (["plan", "."], "cannot be read"),
        (["plan", "bad.json"], "bad.json, ues[0].measurements[0].node: unknown node '\\x1b[2J' (UE 'u')"),
        (["plan", "pins.json"], "node 'bs' cannot serve"),
        (["plan", EXAMPLE, "--gap", "-1"], "--gap: must be"),
        (["plan", EXAMPLE, "--time-limit", "0"], "--time-limit: must be"),
        (["plan", EXAMPLE, "--beta", "nan"], "--beta: must be a finite number"),
        (["plan", EXAMPLE, "-o", "no/scheme.json"], "its folder does not exist"),
        (["plan", EXAMPLE, "-o", "-", "--report", "-"], "already an input or output"),
        (["convert", "pins.json", "-o", "./pins.json"], "already an input or output"),
        (["verify", EXAMPLE, "pins.json"], "pins.json: not a scheme"),
        (["simulate", "-o", "/dev/full"], "/dev/full: cannot be written"),
        (["simulate", "--ues", "99999999"], "more than 4,000,000 UEs"),
        (["simulate", "--beta", "inf"], "--beta: must be a finite number"),
    ],
)
def test_bad_input_exits_2_with_one_message(asra, arguments, words):
    Path("bad.json").write_text(json.dumps(network([], [ue("u", {"\x1b[2J": 1})])))
    Path("pins.json").write_text(
        json.dumps(network([bs(max_ues=0)], [ue("u", {}, serving="bs", pinned=True)]))
    )
    run = asra(*arguments)
    assert (run.status, run.out) == (2, "")
    (message,) = run.err.splitlines()
    assert message.startswith("error: ")
    assert words in message


def test_an_output_without_unicode_is_no_crash():
    command = [sys.executable, "-m", "asra", "simulate", "--help"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
