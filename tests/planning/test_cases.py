import json

import pytest

from asra.ingest import IngestOptions, InputFile, read_files
from asra.planning import plan as plan_tables
from asra.planning import verify
from asra.snapshot import read_snapshot, write_snapshot
from tests.snapshots import CASES, plan

EXPECTED = json.loads((CASES / "expected.json").read_text())
SMALL = [name for name in EXPECTED if name.startswith(("city-20-", "tight-"))]
RUNS = [("auto", name) for name in EXPECTED] + [(one, name) for one in ("asrao", "a-asrao") for name in SMALL]
# Long enough that a busy machine does not change the status.
PATIENT = {"time_limit_s": 300}


def case(name, **solver):
    return {**json.loads((CASES / f"{name}.json").read_text()), "solver": {**PATIENT, **solver}}


def test_every_case_has_an_expected_value():
    assert {path.stem for path in CASES.glob("*.json")} == {*EXPECTED, "expected"}


@pytest.mark.parametrize("master", ["scip", "cp-sat"])
@pytest.mark.parametrize(("algorithm", "name"), RUNS)
def test_a_case_reaches_its_known_optimum(algorithm, name, master):
    scheme = plan(case(name, algorithm=algorithm, master=master, gap=0))
    weight, utility = EXPECTED[name]["served_weight"], EXPECTED[name]["utility"]
    assert (scheme["status"], scheme["served_weight"]) == ("optimal", weight)
    assert (scheme["solver"]["algorithm"], scheme["solver"]["master"]) == (algorithm, master)
    # `optimal` allows a gap of 1e-6, and expected.json has seven decimals.
    assert utility - 1e-6 * weight <= scheme["utility"] <= utility + 1e-7
    bounds = [scheme["upper_bound"], *(point["upper_bound"] for point in scheme["solver"]["trace"])]
    assert min(bound for bound in bounds if bound is not None) >= utility - 1e-7


@pytest.mark.parametrize("algorithm", ["prmax", "apmax"])
@pytest.mark.parametrize("name", ["city-20-beta-plus", "city-200-beta-zero"])
def test_a_baseline_is_a_heuristic_below_the_optimum(algorithm, name):
    scheme = plan(case(name, algorithm=algorithm))
    assert (scheme["status"], scheme["upper_bound"], scheme["gap"]) == ("heuristic", None, None)
    assert scheme["served_weight"] == EXPECTED[name]["served_weight"]
    assert scheme["utility"] < EXPECTED[name]["utility"]


def test_the_same_snapshot_gives_the_same_scheme():
    first, again = ({**plan(case("city-200-beta-plus")), "solver": None, "basis": None} for _ in range(2))
    assert first == again


@pytest.fixture(scope="module")
def wifi_scans(shared_data):
    options = IngestOptions(kind="ap", node_columns="WAP*", missing=["100"])
    snapshot = read_files([InputFile.from_path(shared_data("uji-validation.csv"))], options=options)
    return read_snapshot(write_snapshot(snapshot))


def test_real_scans_are_planned_exactly(wifi_scans):
    scheme = plan_tables(wifi_scans.with_settings({"solver": {**PATIENT, "gap": 0}}))
    assert (scheme.header.status, len(scheme.assignments), len(scheme.unserved)) == ("optimal", 1101, 10)
    assert scheme.header.utility == pytest.approx(2064.8617, abs=5e-5)
    assert verify(wifi_scans, scheme) == []


def test_real_scans_at_a_positive_beta(wifi_scans):
    settings = {"policy": {"beta": 1}, "solver": {**PATIENT, "gap": 1e-3}}
    header = plan_tables(wifi_scans.with_settings(settings)).header
    assert header.gap <= 1e-3
    assert header.utility <= 2251.13
    assert header.upper_bound >= 2250.93
