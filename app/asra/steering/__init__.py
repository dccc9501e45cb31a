"""The closed loop around the planning service, for any network. See docs/closed-loop.md."""

from asra.schema.tuning import Tuning
from asra.steering.controller import Controller, Round
from asra.steering.steps import Result

__all__ = ["Controller", "Result", "Round", "Tuning"]
