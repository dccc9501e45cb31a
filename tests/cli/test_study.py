from pathlib import Path

import polars as pl
import pytest

from asra.cli.main import main


def test_a_small_study_writes_every_figure_and_its_methods_agree(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["study", "--topologies", "2", "--seed", "7", "-o", str(tmp_path / "new")])
    files = {path.name: path for path in (tmp_path / "new").iterdir()}
    for number in range(2, 10):
        assert files[f"figure-{number}.png"].read_bytes().startswith(b"\x89PNG")

    def table(name):
        return pl.read_csv(files[f"{name}.csv"])

    solves = table("solves")
    assert solves["closed"].all()
    spread = solves.group_by("topology", "ues").agg(pl.col("utility").max() - pl.col("utility").min())
    assert len(spread) == 12
    assert spread["utility"].max() < 2.1e-5

    last = table("figure-2").group_by("method").last().sort("method")
    assert last["upper_bound"].to_list() == pytest.approx(last["lower_bound"].to_list(), abs=2.1e-5)
    timed = (
        solves.filter(topology=last["topology"][0], ues=20).drop_nulls().remove(method="auto").sort("method")
    )
    assert last["iteration"].to_list() == timed["iterations"].to_list()
    relaxed = table("figure-2").group_by("method").agg((pl.col("phase") == "lp").sum()).sort("method")
    assert relaxed["phase"].to_list() == timed["lp_iterations"].to_list()
    mean = solves.filter(method="ASRAO", ues=14)["iterations"].mean()
    assert table("figure-3").filter(method="ASRAO", ues=14)["iterations"].item() == mean
    for name in ("figure-6", "figure-8"):
        assert table(name).filter(tier="total")["ues"].to_list() == [20] * 6
    assert set(table("figure-9").filter(scheme="PRMAX")["gain"]) == {1}
    assert "k = 3 is best" in files["claims.md"].read_text()
    assert "fewer than the paper's 100" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--quick", "--topologies", "3"], "not both"),
        (["--beta", "nan"], "--beta: must be from"),
        (["-o", str(Path(__file__))], "cannot be made a folder"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(arguments, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["study", *arguments])
    assert message in capsys.readouterr().err
