from datetime import datetime, timedelta

import pytest

from asra import planning
from asra.errors import InputError
from asra.planning import SteeringMemory, count_reversals, evaluate, explain, remember
from asra.schema import Outcome
from tests.snapshots import NOW, ap, by_ue, network, plan, read, ue, warned

EMPTY = SteeringMemory()
DAY_S = 24 * 3600
DECADES_S = 36 * 365 * DAY_S


def at(seconds):
    return datetime.fromisoformat(NOW) + timedelta(seconds=seconds)


def tempted(seconds, serving="a", id="u"):
    """A UE that would be better off on the node that it is not on."""
    hears = {node: 5 if node == serving else 50 for node in "ab"}
    return network([ap("a"), ap("b")], [ue(id, hears, serving=serving)], measured_at=at(seconds).isoformat())


def reported(memory, result, seconds, *, id="u", now=None, submitted_at=None, job_id=None, **fields):
    """The memory once the move from a to b that was planned at this time is reported, and stored."""
    scheme, outcome = planning.plan(read(tempted(seconds, id=id))), Outcome(ue=id, result=result, **fields)
    memory = remember(
        memory,
        scheme,
        [outcome],
        job_id=job_id or str(seconds),
        now=now or at(seconds),
        submitted_at=submitted_at,
    )
    return SteeringMemory.model_validate_json(memory.model_dump_json())


def moves(memory, seconds, serving="a", id="u", now=None):
    return len(planning.plan(read(tempted(seconds, serving, id)), memory=memory, now=now).handovers) > 0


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


@pytest.mark.parametrize("late_s", [600, 6 * 3600, -3])
@pytest.mark.parametrize("clock", [None, "service", "monitor"])
def test_a_monitor_whose_clock_is_off_has_the_same_dwell(late_s, clock):
    given = {None: None, "service": at(late_s + 10), "monitor": at(10)}[clock]
    memory = reported(EMPTY, "done", 0, submitted_at=at(late_s), now=at(late_s + 10), at=given)
    assert [moves(memory, seconds, "b", now=at(late_s + seconds)) for seconds in (66, 70)] == [False, True]


@pytest.mark.parametrize("offset_s", [-100 * DAY_S, -3600, 3600, DECADES_S])
def test_a_replay_may_time_its_outcomes_ahead_of_its_snapshots(offset_s):
    now = at(-offset_s)
    memory = reported(EMPTY, "done", 0, submitted_at=now, now=now, at=at(900))
    assert [moves(memory, seconds, "b", now=now) for seconds in (500, 959, 960)] == [False, False, True]


@pytest.mark.parametrize(("late_s", "ahead_s"), [(0, DECADES_S), (0, 3600), (100 * DAY_S, DECADES_S)])
def test_an_outcome_in_the_future_is_refused(late_s, ahead_s):
    with pytest.raises(InputError, match=r"\[0\].at: is in the future"):
        reported(EMPTY, "done", 0, submitted_at=at(late_s), now=at(late_s), at=at(ahead_s))


@pytest.mark.parametrize(("result", "serving", "wait_s"), [("done", "b", 60), ("failed", "a", 300)])
def test_an_outcome_of_a_misdated_job_lasts_its_time_and_erases_nothing(result, serving, wait_s):
    memory = reported(reported(EMPTY, "failed", 0, id="v"), result, DECADES_S, submitted_at=at(0), now=at(0))
    assert [moves(memory, seconds, id="v") for seconds in (299, 300)] == [False, True]
    waits = (wait_s - 1, wait_s)
    assert [moves(memory, seconds, serving, now=at(seconds)) for seconds in waits] == [False, True]
    assert not moves(reported(memory, result, 1000), 1059, serving, now=at(1059))


def test_a_misdated_outcome_that_an_earlier_release_stored_ends_too():
    stored = {"moves": {"u": ["a", "b", at(DECADES_S).timestamp(), "j"]}, "expires_at": at(DAY_S)}
    memory = SteeringMemory.model_validate(stored)
    assert [moves(memory, seconds, "b", now=at(seconds)) for seconds in (59, 60)] == [False, True]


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
