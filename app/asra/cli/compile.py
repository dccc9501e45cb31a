"""`asra compile`."""

from asra.cli.progress import load_solver


def compile() -> None:
    """Compile the solver now, so that the first plan need not wait for it."""
    load_solver()
    print("The solver is ready.")
