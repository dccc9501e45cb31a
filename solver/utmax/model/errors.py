"""What the solver refuses."""


class PinConflictError(ValueError):
    """The UEs pinned to `node` cannot all be served there; `ues` are those at fault."""

    def __init__(self, node: int, ues: list[int]) -> None:
        super().__init__(node, ues)
        self.node = node
        self.ues = ues

    def __str__(self) -> str:
        return f"node {self.node} cannot serve all the UEs pinned to it: {self.ues[:10]}"


class UnsupportedFieldError(ValueError):
    """`algorithm` cannot honour `field` of the problem."""

    def __init__(self, algorithm: str, field: str) -> None:
        super().__init__(algorithm, field)
        self.algorithm = algorithm
        self.field = field

    def __str__(self) -> str:
        return f"{self.algorithm} cannot honour {self.field}"


class VerificationError(RuntimeError):
    """A scheme or its certificate failed the check from scratch."""
