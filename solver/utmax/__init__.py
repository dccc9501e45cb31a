"""The UTMAX solver: arrays in, a certified scheme out."""

from utmax.allocation import Allocation, allocate
from utmax.entry import solve, warm_up
from utmax.errors import PinConflictError, UnsupportedFieldError, VerificationError
from utmax.options import Options
from utmax.precheck import check
from utmax.problem import Problem
from utmax.result import Result, TracePoint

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
