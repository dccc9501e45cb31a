"""Monitor, evaluation, planning and execution, round after round, on a simulated city."""
