from datetime import datetime, timedelta

import pytest

from asra import planning
from asra.errors import InputError
from asra.planning import SteeringMemory, count_reversals, evaluate, explain, remember
from asra.schema import Outcome
from tests.snapshots import NOW, ap, by_ue, network, plan, read, ue, warned

EMPTY = SteeringMemory()
DAY_S = 24 * 3600


def at(seconds):
    return datetime.fromisoformat(NOW) + timedelta(seconds=seconds)


def tempted(seconds, serving="a", id="u"):
    """A UE that would be better off on the node that it is not on."""
    hears = {node: 5 if node == serving else 50 for node in "ab"}
    return network([ap("a"), ap("b")], [ue(id, hears, serving=serving)], measured_at=at(seconds).isoformat())


def reported(memory, result, seconds, *, id="u", now=None, job_id=None, **fields):
    """The memory once the move from a to b that was planned at this time is reported, and stored."""
    scheme, outcome = planning.plan(read(tempted(seconds, id=id))), Outcome(ue=id, result=result, **fields)
    memory = remember(memory, scheme, [outcome], job_id=job_id or str(seconds), now=now or at(seconds))
    return SteeringMemory.model_validate_json(memory.model_dump_json())


def moves(memory, seconds, serving="a", id="u"):
    return bool(plan(tempted(seconds, serving, id), memory=memory)["handovers"])


def test_a_ue_that_just_moved_is_held_for_the_dwell_time():
    memory = reported(EMPTY, "done", 0)
    scheme = plan(tempted(59, "b"), memory=memory)
    assert (by_ue(scheme), warned(scheme)) == ({"u": "b"}, {"outcome_dwell": 1})
    assert moves(memory, 60, "b")


def test_the_dwell_runs_from_the_report_or_from_the_time_that_it_gives():
    assert not moves(reported(EMPTY, "done", 0, now=at(30)), 89, "b")
    assert moves(reported(EMPTY, "done", 0, now=at(30), at=at(5)), 65, "b")


def test_a_replay_of_old_snapshots_keeps_its_own_clock():
    memory = reported(EMPTY, "done", 0, now=at(100 * DAY_S))
    assert [moves(memory, seconds, "b") for seconds in (59, 60)] == [False, True]


def test_the_back_off_doubles_with_each_failure_up_to_twelve_hours():
    memory, seconds = EMPTY, 0
    for wait_s in (300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 43200, 43200):
        memory = reported(memory, "failed", seconds)
        seconds += wait_s
        assert [moves(memory, seconds - 1), moves(memory, seconds)] == [False, True]


def test_a_back_off_shows_in_warnings_evaluations_and_explanations():
    memory, snapshot = reported(EMPTY, "failed", 0), read(tempted(10))
    assert warned(plan(tempted(10), memory=memory)) == {"outcome_backoff": 1}
    assert not evaluate(snapshot, memory=memory).replan
    assert (
        explain(snapshot, planning.plan(snapshot, memory=memory), "u").alternatives[1].obstacle
        == "backed_off"
    )


def test_a_ue_that_got_there_by_itself_may_stay():
    document = network([ap("a"), ap("b")], [ue("u", {"a": 5, "b": 50}, serving="b")])
    assert by_ue(plan(document, memory=reported(EMPTY, "failed", 0))) == {"u": "b"}


def test_a_success_starts_the_back_off_afresh():
    memory = reported(reported(reported(EMPTY, "failed", 0), "done", 300), "failed", 400)
    assert moves(memory, 700)


@pytest.mark.parametrize("result", ["done", "failed"])
def test_reporting_again_changes_nothing(result):
    memory = reported(EMPTY, result, 0)
    assert reported(memory, result, 0, now=at(20)) == memory


def test_a_later_report_of_one_job_corrects_the_first():
    assert reported(reported(EMPTY, "failed", 0), "done", 0) == reported(EMPTY, "done", 0)
    assert reported(reported(EMPTY, "done", 0), "failed", 0) == reported(EMPTY, "failed", 0)


def test_the_memory_expires():
    memory = reported(reported(EMPTY, "failed", 0), "done", 0, id="v")
    assert memory.expires_at == at(DAY_S)
    later = reported(memory, "done", DAY_S, id="w")
    assert (list(later.moves), later.failures) == (["w"], {})


def test_other_ues_are_free_and_a_mac_address_is_one_ue_in_either_case():
    memory = reported(EMPTY, "failed", 0, id="02:00:00:00:00:AA")
    assert [moves(memory, 1, id=id) for id in ("02:00:00:00:00:aa", "other")] == [False, True]


def test_a_move_back_within_ten_minutes_is_a_reversal():
    memory = reported(EMPTY, "done", 0)
    schemes = [planning.plan(read(tempted(*when))) for when in ((599, "b"), (600, "b"), (100, "a"))]
    assert [count_reversals(memory, scheme) for scheme in schemes] == [1, 0, 0]


@pytest.mark.parametrize(
    ("second", "words"),
    [(Outcome(ue="v", result="done"), "no handover"), (Outcome(ue="u", result="failed"), "both")],
)
def test_outcomes_that_do_not_fit_the_scheme(second, words):
    with pytest.raises(InputError, match=rf"\[1\].*{words}"):
        remember(
            EMPTY,
            planning.plan(read(tempted(0))),
            [Outcome(ue="u", result="done"), second],
            job_id="j",
            now=at(0),
        )
