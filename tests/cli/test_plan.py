import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import utmax
from asra.cli import progress
from asra.simulation.city import generate_city
from asra.snapshot import write_snapshot
from tests.snapshots import CASES, EXAMPLE, ap, network, ue


def test_the_summary_says_what_changes_and_shows_ids_as_text(asra):
    ues = [ue("[red]\x1b[0m", {"a": 10, "b": 15}, serving="a"), ue("far", {"a": {"rssi_dbm": -99}})]
    ues.append(ue("barred", {"c": 10}, serving="c", forbid=["c"]))
    Path("in.json").write_text(json.dumps(network([ap("a"), ap("b"), ap("c")], ues)))
    run = asra("plan", "in.json")
    text = " ".join(run.out.split())
    assert run.status == 0
    for words in (
        "rises by 50 %",
        "Throughput, Mbit/s 20.00 15.00 -25.0 %",
        "Status optimal",
        "Unserved 2 no_coverage",
        "Cut off 1 of them served now: barred",
        "1 [red]\\x1b[0m a b 10.00 15.00",
        "warning: weak_reading (1)",
    ):
        assert words in text


def test_a_dash_prints_only_the_scheme_and_flags_replace_settings(asra):
    flags = (
        "--beta -0.2 --algorithm a-asrao --master cp-sat --gap 0.5 --time-limit 99 --seed 4 --randomness 9"
    )
    basis = json.loads(
        asra("plan", CASES / "tight-1-beta-plus.json", "-o", "-", *flags.split(), "--certificate").out
    )["basis"]
    assert (basis["beta"], *basis["solver"].values()) == (-0.2, "a-asrao", "cp-sat", 0.5, 99, 4, 9, True)


def test_verify_passes_a_scheme_and_fails_it_once_changed(asra):
    asra("plan", EXAMPLE, "--beta", "1", "-o", "scheme.json")
    run = asra("verify", EXAMPLE, "scheme.json")
    assert run.status == 0
    assert "planned with beta 1" in run.out
    scheme = json.loads(Path("scheme.json").read_text())
    Path("scheme.json").write_text(json.dumps({**scheme, "utility": scheme["utility"] - 1}))
    run = asra("verify", EXAMPLE, "scheme.json")
    assert run.status == 1
    assert "fault: utility: is" in run.out


def test_a_converted_table_plans_as_the_table_does(asra):
    Path("in.csv").write_text("ue,node,rssi_dbm\n007,a,-70\n007,b,-50\n007,b,-50\n7,b,-60\n")
    assert asra("convert", "in.csv", "--kind", "ap", "-o", "in.json").status == 0
    direct, converted = (
        json.loads(asra("plan", *source, "-o", "-").out)
        for source in (["in.csv", "--kind", "ap"], ["in.json"])
    )
    assert [(row["ue"], row["node"]) for row in direct["assignments"]] == [("007", "a"), ("7", "b")]
    assert direct["assignments"] == converted["assignments"]
    assert direct["warnings"] == converted["warnings"] != []


@pytest.mark.parametrize("command", [["compile"], ["plan", EXAMPLE, "-o", "-"]])
def test_the_user_is_told_only_while_kernels_compile(asra, monkeypatch, command):
    utmax.warm_up()
    assert "Compiling" not in asra(*command).err
    monkeypatch.setattr(utmax, "warm_up", lambda on_compile: on_compile())
    run = asra(*command)
    assert "Compiling the solver" in run.err
    assert "Compiling" not in run.out


def test_a_terminal_shows_the_bounds_live(asra, monkeypatch):
    solve = utmax.solve

    def linger(*arguments, **keywords):
        result = solve(*arguments, **keywords)
        time.sleep(0.3)
        return result

    monkeypatch.setattr(utmax, "solve", linger)
    monkeypatch.setattr(progress, "_REDRAW_S", 0.01)
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    run = asra("plan", EXAMPLE, "-o", "-")
    assert f"bound {json.loads(run.out)['upper_bound']:,.3f}" in run.err


def test_a_long_solve_logs_progress_and_ctrl_c_keeps_its_best_scheme(asra):
    # The paper's own algorithm cannot close a city of this size.
    Path("city.json").write_bytes(write_snapshot(generate_city(600, beta=1)))
    arguments = "plan city.json --algorithm asrao --gap 0 --time-limit 120 -o scheme.json"
    with subprocess.Popen(
        [sys.executable, "-m", "asra", *arguments.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        assert any(line.startswith("Solving") and "utility" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert process.returncode == 130
    assert "Status cancelled" in " ".join(out.split())
    assert "Traceback" not in err
    assert asra("verify", "city.json", "scheme.json").status == 0


def test_two_schemes_are_compared(asra):
    ues = [ue("[red]", {"a": 10, "b": 15}, serving="a")]
    Path("in.json").write_text(json.dumps(network([ap("a"), ap("b")], ues)))
    asra("plan", "in.json", "--max-handovers", 0, "-o", "stay.json")
    asra("plan", "in.json", "-o", "move.json")
    text = " ".join(asra("compare", "stay.json", "move.json", "--report", "both.html").out.split())
    for words in ("rises by 50 %", "1 of 1 UE differently", "a 1 0 10.00 0.000", "[red] a b 10.00 15.00"):
        assert words in text
    assert "stay.json" in Path("both.html").read_text()
    assert json.loads(asra("compare", "move.json", "move.json", "-o", "-").out)["ues"] == []
    assert "in.json: not a scheme" in asra("compare", "in.json", "move.json").err
