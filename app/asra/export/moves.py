"""Which of a scheme's moves a format can carry out, in an order that overfills no node."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from asra.export.order import steps_of
from asra.planning import SchemeTables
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
    """A handover, as the snapshot's fields of its UE and of both nodes."""

    ue: Row
    source: Row
    target: Row


@dataclass(frozen=True)
class Expressed(Generic[Instruction]):
    """Each move of a scheme is either in one of the `steps`, which run in order, or `skipped`."""

    steps: list[list[tuple[Move, Instruction]]]
    skipped: list[Skipped]


def express(
    snapshot: SnapshotTables, scheme: SchemeTables, instruct: Callable[[Move], Instruction]
) -> Expressed[Instruction]:
    """An instruction for each move that has one, unless it needs the seat of a move that has none."""
    leaving = [row["ue"] for row in scheme.unserved.rows() if row.get("from") is not None]
    skipped = [Skipped(ue, "it is unserved, and must be released before step 1") for ue in leaving]
    instructions = {}
    for ue, move in _moves(snapshot, scheme):
        try:
            instructions[ue] = move, instruct(move)
        except InexpressibleError as reason:
            skipped.append(Skipped(move.ue["id"], str(reason)))
    step_of = steps_of(snapshot, scheme, list(instructions))
    steps: list[list[tuple[Move, Instruction]]] = [[] for _ in range(max(step_of.values(), default=0))]
    for ue, (move, instruction) in instructions.items():
        if ue in step_of:
            steps[step_of[ue] - 1].append((move, instruction))
        else:
            skipped.append(Skipped(move.ue["id"], "its target is full until a move left out here is made"))
    return Expressed(steps, skipped)


def _moves(snapshot: SnapshotTables, scheme: SchemeTables) -> Iterator[tuple[int, Move]]:
    """Each with the number of its UE."""
    standards = zip(snapshot.nodes.rows(), snapshot.standards, strict=True)
    nodes = [node | {"standard": standard} for node, standard in standards]
    ues = snapshot.ue_index.find_all(scheme.handovers.texts("ue"))
    targets = snapshot.node_index.find_all(scheme.handovers.texts("to"))
    moves = map(Move, snapshot.ues.take(ues).rows(), pick(nodes, snapshot.serving[ues]), pick(nodes, targets))
    return zip(ues.tolist(), moves, strict=True)
