"""Mixed-integer models, and the OR-Tools solvers that take them."""

from utmax.benders.mip.model import Answer, Model
from utmax.benders.mip.solving import solve_model

__all__ = ["Answer", "Model", "solve_model"]
