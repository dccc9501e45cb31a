"""Carries out a scheme's handovers step by step."""

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import groupby
from typing import Literal

from asra.schema import Handover

Result = Literal["done", "failed", "refused", "pending", "skipped"]
"""What became of a handover. A `pending` one is judged by later snapshots; a `skipped` one was not tried."""
Move = Callable[[Sequence[Handover]], Iterable[Result | bool] | None]
"""Makes one step's handovers. True and False stand for `done` and `failed`, and None for all `pending`."""

_RESULTS: dict[Result | bool, Result] = {
    True: "done",
    False: "failed",
    "done": "done",
    "failed": "failed",
    "refused": "refused",
    "pending": "pending",
    "skipped": "skipped",
}


def run_steps(
    handovers: Sequence[Handover],
    move: Move,
    limit: int | None = None,
    still_full: Iterable[str] = (),
    doubtful: Container[str] = (),
) -> list[tuple[Handover, Result]]:
    """A later step counts on the room that earlier ones make.

    So nobody is sent to a node that a UE should have left and has not, which in turn keeps that UE's
    own node full. `still_full` are such nodes from earlier rounds. `doubtful` UEs go ahead of their step,
    so that nobody is moved in exchange for one that then stays.
    """

    def turn(handover: Handover) -> tuple[int, bool]:
        return handover.step, handover.ue not in doubtful

    results: list[tuple[Handover, Result]] = []
    blocked, left = set(still_full), len(handovers) if limit is None else limit
    for _, group in groupby(sorted(handovers, key=turn), turn):
        step = list(group)
        asked = [handover for handover in step if handover.to not in blocked][:left]
        left -= len(asked)
        answers = dict(zip((handover.ue for handover in asked), _ask(move, asked), strict=True))
        for handover in step:
            result = answers.get(handover.ue, "skipped")
            results.append((handover, result))
            if result != "done":
                blocked.add(handover.from_)
    return results


def _ask(move: Move, handovers: list[Handover]) -> list[Result]:
    answers = move(handovers) if handovers else []
    given = ["pending"] * len(handovers) if answers is None else list(answers)
    if len(given) != len(handovers) or not all(answer in _RESULTS for answer in given):
        raise ValueError(f"move must answer each of its {len(handovers)} handovers with a Result: {given}")
    return [_RESULTS[answer] for answer in given]  # type: ignore[index]
