import pytest

from asra import planning
from asra.export.figures import figure_rows
from asra.export.wording import busy_sentence, certificate_sentence, conditional_sentence
from tests.snapshots import ap, network, read, ue


@pytest.fixture(scope="module")
def header():
    ues = [ue("busy", {"a": 10, "b": 18}, serving="a"), ue("idle", {"a": 10}, serving="a", demand_mbps=1)]
    return planning.plan(read(network([ap("a"), ap("b")], ues))).header


def test_the_busy_ues_are_shown_apart(header):
    assert "1 busy UE rises by 100\N{NO-BREAK SPACE}%, from 9.00 to 18.0 Mbit/s" in busy_sentence(header)
    rows = figure_rows(header.kpis.before, header.kpis.after)
    assert ("UEs whose demand is met", 1, 1) in rows
    assert ("Busy UEs' typical rate, Mbit/s", pytest.approx(9), pytest.approx(18)) in rows


@pytest.mark.parametrize("status", ["time_limit", "heuristic"])
def test_a_huge_gap_is_put_in_words(header, status):
    sentence = certificate_sentence(header.model_copy(update={"status": status, "gap": 55.02}))
    assert "Little is proved" in sentence
    assert "%" not in sentence
    assert "baseline" not in sentence


def test_the_conditional_gap_is_never_called_a_proof(header):
    sentence = conditional_sentence(header.model_copy(update={"conditional_gap": 0.01234}))
    assert "more than 1.3\N{NO-BREAK SPACE}% better" in sentence
    assert sentence.endswith("that is no proof.")
    assert conditional_sentence(header) == ""
