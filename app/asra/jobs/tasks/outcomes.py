"""Fold an execution module's outcomes into a network's memory, and show that memory."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from pydantic import TypeAdapter, ValidationError

from asra.errors import InputError, MalformedError
from asra.jobs.store.packing import pack, unpack
from asra.jobs.tasks.solving import unpack_memory
from asra.planning import read_scheme, remember
from asra.schema import Outcome
from asra.schema.job import Job, OutcomeReceipt
from asra.schema.networks import OutcomeMemory, RememberedFailure, RememberedMove

_OUTCOMES = TypeAdapter(list[Outcome])


@dataclass(frozen=True, kw_only=True)
class Remembered:
    """`reported` lists every `[ue, result]` of the job so far, so that a retried report counts once."""

    receipt: OutcomeReceipt
    failed: int
    reported: bytes
    memory: bytes
    expires_at: float


def remember_outcomes(
    body: bytes, *, job: Job, scheme: bytes, memory: bytes | None, reported: bytes | None, now: datetime
) -> Remembered:
    outcomes = _parse(body)
    known = {(ue, result) for ue, result in json.loads(unpack(reported))} if reported else set()
    fresh = [outcome for outcome in outcomes if (outcome.ue, outcome.result) not in known]
    pairs = {(outcome.ue, outcome.result) for outcome in fresh}
    updated = remember(
        unpack_memory(memory),
        read_scheme(unpack(scheme)),
        fresh,
        job_id=job.id,
        now=now,
        submitted_at=job.created_at,
    )
    return Remembered(
        receipt=OutcomeReceipt(recorded=len(pairs), repeated=len(outcomes) - len(pairs)),
        failed=sum(result == "failed" for _, result in pairs),
        reported=pack(json.dumps(sorted(known | pairs)).encode()),
        memory=pack(updated.model_dump_json().encode()),
        expires_at=(updated.expires_at or now).timestamp(),
    )


def show_memory(network: str, packed: bytes | None) -> bytes:
    """The JSON of an `OutcomeMemory`."""
    memory = unpack_memory(packed)
    moves = [
        RememberedMove(ue=ue, from_=move.source, to=move.target, at=_date(move.at_s), job_id=move.job_id)
        for ue, move in memory.moves.items()
    ]
    failures = [
        RememberedFailure(
            ue=ue,
            node=node,
            times=last.times,
            at=_date(last.at_s),
            until=_date(last.until_s),
            job_id=last.job_id,
        )
        for ue, by_node in memory.failures.items()
        for node, last in by_node.items()
    ]
    shown = OutcomeMemory(network=network, moves=moves, failures=failures, expires_at=memory.expires_at)
    return shown.model_dump_json().encode()


def _date(seconds: float) -> datetime:
    """A reported time, with its zone and a back-off added, can lie just outside the years 1 to 9999."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=min(max(seconds, -6.2e10), 2.5e11))


def _parse(body: bytes) -> list[Outcome]:
    try:
        return _OUTCOMES.validate_json(body, strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "outcomes" + "".join(f"[{at}]" if isinstance(at, int) else f".{at}" for at in fault["loc"])
        kind = MalformedError if fault["type"] == "json_invalid" else InputError
        raise kind(fault["msg"], place[:200]) from None
