"""Which of a scheme's moves a format can carry out, in an order that overfills no node."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Generic, TypeVar

from asra.export.seats import take_seats
from asra.planning import SchemeTables
from asra.planning.problem import build_problem
from asra.snapshot import SnapshotTables
from asra.snapshot.table import pick

Instruction = TypeVar("Instruction")
Row = dict[str, Any]


class InexpressibleError(Exception):
    """A format has no way to say this move. The reason is plain words, with no id in it."""


@dataclass(frozen=True)
class Skipped:
    """A move that an export leaves out."""

    ue: str
    reason: str


@dataclass(frozen=True)
class Move:
    """A handover, with the snapshot's fields of its UE and of both nodes."""

    step: int
    ue: Row
    source: Row
    target: Row


@dataclass(frozen=True)
class Expressed(Generic[Instruction]):
    """Each move of a scheme is in one of the two lists."""

    instructions: list[tuple[Move, Instruction]]
    skipped: list[Skipped]


def express(
    snapshot: SnapshotTables, scheme: SchemeTables, instruct: Callable[[Move], Instruction]
) -> Expressed[Instruction]:
    """An instruction for each move that has one, unless it needs the seat of a move that has none."""
    leaving = [row for row in scheme.unserved.rows() if row.get("from") is not None]
    moves = _moves(snapshot, scheme)
    free_seats = _free_seats(snapshot, leaving)
    instructions = []
    skipped = [Skipped(row["ue"], "it is unserved, and must be released before step 1") for row in leaving]
    for _, step in groupby(moves, lambda move: move.step):
        ready = []
        for move in step:
            try:
                ready.append((move, instruct(move)))
            except InexpressibleError as reason:
                skipped.append(Skipped(move.ue["id"], str(reason)))
        seated = take_seats([(move.source["id"], move.target["id"]) for move, _ in ready], free_seats)
        for (move, instruction), has_seat in zip(ready, seated, strict=True):
            if has_seat:
                instructions.append((move, instruction))
            else:
                skipped.append(
                    Skipped(move.ue["id"], "its target is full until a move left out here is made")
                )
    return Expressed(instructions, skipped)


def _free_seats(snapshot: SnapshotTables, leaving: list[Row]) -> dict[str, int]:
    """On each node, once the unserved have left."""
    staying = Counter(pick([*snapshot.node_ids, None], snapshot.serving)) - Counter(
        row["from"] for row in leaving
    )
    limits = zip(snapshot.node_ids, build_problem(snapshot).problem.max_ues.tolist(), strict=True)
    return {node: limit - staying[node] for node, limit in limits}


def _moves(snapshot: SnapshotTables, scheme: SchemeTables) -> list[Move]:
    standards = zip(snapshot.nodes.rows(), snapshot.standards, strict=True)
    nodes = {node["id"]: node | {"standard": standard} for node, standard in standards}
    ues = {ue["id"]: ue for ue in snapshot.ues.rows()}
    handovers = sorted(scheme.handovers.rows(), key=lambda row: row["step"])
    return [Move(row["step"], ues[row["ue"]], nodes[row["from"]], nodes[row["to"]]) for row in handovers]
