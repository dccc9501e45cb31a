"""From a snapshot to a scheme, and what can be asked of both."""

from asra.planning.air_map import AirMap, air_map
from asra.planning.evaluation import evaluate
from asra.planning.explanation import explain
from asra.planning.memory import SteeringMemory, count_reversals, remember
from asra.planning.planner import check, plan, require_plannable, warm_up
from asra.planning.scheme import SchemeTables, read_scheme, write_scheme
from asra.planning.verification import verify

__all__ = [
    "AirMap",
    "SchemeTables",
    "SteeringMemory",
    "air_map",
    "check",
    "count_reversals",
    "evaluate",
    "explain",
    "plan",
    "read_scheme",
    "remember",
    "require_plannable",
    "verify",
    "warm_up",
    "write_scheme",
]
