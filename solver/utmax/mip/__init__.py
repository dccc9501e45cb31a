"""Mixed-integer models, and the OR-Tools solvers that take them."""

from utmax.mip.model import Answer, Model
from utmax.mip.solving import solve_model

__all__ = ["Answer", "Model", "solve_model"]
