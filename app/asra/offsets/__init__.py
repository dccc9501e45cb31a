"""Cell individual offsets: a plan that an OSS can apply. docs/offsets.md tells the method."""

from asra.offsets.planner import plan_offsets, warm_up

__all__ = ["plan_offsets", "warm_up"]
