"""Fold an execution module's outcomes into a network's steering memory."""

import json
from dataclasses import dataclass
from datetime import datetime

from pydantic import TypeAdapter, ValidationError

from asra.errors import InputError, MalformedError
from asra.jobs.packing import pack, unpack
from asra.planning import SteeringMemory, read_scheme, remember
from asra.schema import Outcome
from asra.schema.job import OutcomeReceipt

_OUTCOMES = TypeAdapter(list[Outcome])


@dataclass(frozen=True, kw_only=True)
class Remembered:
    """`reported` lists every `[ue, result]` of the job so far, so that a retried report counts once."""

    receipt: OutcomeReceipt
    failed: int
    reported: bytes
    memory: bytes
    expires_at: float


def unpack_memory(packed: bytes | None) -> SteeringMemory:
    return SteeringMemory.model_validate_json(unpack(packed)) if packed else SteeringMemory()


def remember_outcomes(
    body: bytes, *, job_id: str, scheme: bytes, memory: bytes | None, reported: bytes | None, now: datetime
) -> Remembered:
    outcomes = _parse(body)
    known = {(ue, result) for ue, result in json.loads(unpack(reported))} if reported else set()
    fresh = [outcome for outcome in outcomes if (outcome.ue, outcome.result) not in known]
    pairs = {(outcome.ue, outcome.result) for outcome in fresh}
    updated = remember(unpack_memory(memory), read_scheme(unpack(scheme)), fresh, job_id=job_id, now=now)
    return Remembered(
        receipt=OutcomeReceipt(recorded=len(pairs), repeated=len(outcomes) - len(pairs)),
        failed=sum(result == "failed" for _, result in pairs),
        reported=pack(json.dumps(sorted(known | pairs)).encode()),
        memory=pack(updated.model_dump_json().encode()),
        expires_at=(updated.expires_at or now).timestamp(),
    )


def _parse(body: bytes) -> list[Outcome]:
    try:
        return _OUTCOMES.validate_json(body, strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
        place = "outcomes" + "".join(f"[{at}]" if isinstance(at, int) else f".{at}" for at in fault["loc"])
        kind = MalformedError if fault["type"] == "json_invalid" else InputError
        raise kind(fault["msg"], place[:200]) from None
