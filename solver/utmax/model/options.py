"""How to solve."""

from dataclasses import dataclass
from typing import Literal, get_args

Algorithm = Literal["auto", "asrao", "a-asrao", "prmax", "apmax"]
MasterName = Literal["scip", "cp-sat"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Settings of one solve. A `gap` of 0 asks for `optimal`; `randomness` is A-ASRAO's k.

    With `certificate`, a result has UE prices even where the gap was met without them.
    """

    algorithm: Algorithm = "auto"
    master: MasterName = "scip"
    gap: float = 1e-4
    time_limit_s: float = 10.0
    seed: int = 0
    randomness: int = 3
    certificate: bool = False

    def __post_init__(self) -> None:
        for name, valid, expected in (
            ("algorithm", self.algorithm in get_args(Algorithm), f"one of {get_args(Algorithm)}"),
            ("master", self.master in get_args(MasterName), f"one of {get_args(MasterName)}"),
            ("gap", self.gap >= 0, "0 or more"),
            ("time_limit_s", self.time_limit_s >= 0, "0 or more"),
            ("seed", self.seed >= 0, "0 or more"),
            ("randomness", self.randomness >= 1, "1 or more"),
        ):
            if not valid:
                raise ValueError(f"{name} must be {expected}, not {getattr(self, name)!r}")

    @property
    def is_baseline(self) -> bool:
        """Whether the algorithm is a rule of thumb, with equal shares and no certificate."""
        return self.algorithm in ("prmax", "apmax")
