"""`asra compile`."""

from asra.cli.progress import load_solver


def compile() -> None:
    """Compile the solver now, so that the first plan need not wait for it."""
    from asra import offsets

    load_solver()
    offsets.warm_up()
    print("The solver is ready.")
