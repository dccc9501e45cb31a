"""The UTMAX solver: arrays in, a certified scheme out."""

from utmax.entry import solve, warm_up
from utmax.model.allocation import Allocation, allocate
from utmax.model.errors import PinConflictError, UnsupportedFieldError, VerificationError
from utmax.model.options import Options
from utmax.model.precheck import check
from utmax.model.problem import Problem
from utmax.model.result import Result, TracePoint

__all__ = [
    "Allocation",
    "Options",
    "PinConflictError",
    "Problem",
    "Result",
    "TracePoint",
    "UnsupportedFieldError",
    "VerificationError",
    "allocate",
    "check",
    "solve",
    "warm_up",
]
