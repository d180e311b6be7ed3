"""The settings of the search for a mask and an edit function."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bridge.common.errors import InputError

MethodName: TypeAlias = Literal["joint", "paper", "modular"]


@dataclass(frozen=True)
class SearchSettings:
    """How the search works, as the flags `--method`, `--max-size` and `--effort` say.

    `max_size` limits the states of the mask and of the edit function. `effort` multiplies the work that the
    search does before it gives up.
    """

    method: MethodName = "joint"
    max_size: int | None = None
    effort: float = 1.0

    def __post_init__(self) -> None:
        if self.method not in ("joint", "paper", "modular"):
            raise InputError(f"the method is 'joint', 'paper' or 'modular', not {self.method!r}")
        if self.max_size is not None and self.max_size < 1:
            raise InputError(f"the largest size must be at least 1, not {self.max_size}")
        if not self.effort > 0:
            raise InputError(f"the effort must be above 0, not {self.effort}")
