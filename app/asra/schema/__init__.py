"""The public contract, as pydantic models."""

from asra.schema.base import PlanWarning
from asra.schema.comparison import Comparison
from asra.schema.feedback import Alternative, Evaluation, Explanation, Outcome
from asra.schema.job import (
    Job,
    JobError,
    JobLinks,
    JobPage,
    JobProgress,
    JobResult,
    OutcomeReceipt,
    Validation,
)
from asra.schema.kpis import BusyKpis, KpiChange, Kpis
from asra.schema.networks import History, HistoryRow, Network, NetworkPage, OutcomeMemory
from asra.schema.problem import ProblemDetails
from asra.schema.scheme import Assignment, Handover, NodeLoad, Scheme, SolverReport, TracePoint, Unserved
from asra.schema.settings import Policy, Radio, SolverSettings
from asra.schema.snapshot import Measurement, Neighbour, Node, Snapshot, Ue

__all__ = [
    "Alternative",
    "Assignment",
    "BusyKpis",
    "Comparison",
    "Evaluation",
    "Explanation",
    "Handover",
    "History",
    "HistoryRow",
    "Job",
    "JobError",
    "JobLinks",
    "JobPage",
    "JobProgress",
    "JobResult",
    "KpiChange",
    "Kpis",
    "Measurement",
    "Neighbour",
    "Network",
    "NetworkPage",
    "Node",
    "NodeLoad",
    "Outcome",
    "OutcomeMemory",
    "OutcomeReceipt",
    "PlanWarning",
    "Policy",
    "ProblemDetails",
    "Radio",
    "Scheme",
    "Snapshot",
    "SolverReport",
    "SolverSettings",
    "TracePoint",
    "Ue",
    "Unserved",
    "Validation",
]
