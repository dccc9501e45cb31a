"""Section 4 of the paper, run again: its scenario, its figures and its claims."""
