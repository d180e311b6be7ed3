"""What the two methods of Step 6 have in common."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

from bridge.decompose.pair import Pair
from bridge.errors import InputError
from bridge.results.result import Search

MethodName: TypeAlias = Literal["joint", "paper"]


@dataclass(frozen=True)
class SearchSettings:
    """`max_size` bounds the states of M and of E. `effort` scales every budget of work in the search."""

    method: MethodName = "joint"
    max_size: int | None = None
    effort: float = 1.0

    def __post_init__(self) -> None:
        if self.method not in ("joint", "paper"):
            raise InputError(f"the method is 'joint' or 'paper', not {self.method!r}")
        if self.max_size is not None and self.max_size < 1:
            raise InputError(f"the largest size must be at least 1, not {self.max_size}")
        if not self.effort > 0:
            raise InputError(f"the effort must be above 0, not {self.effort}")


class Method(Protocol):
    def pairs(self) -> Generator[Pair]:
        """Pairs for Step 9 to try. Raises LimitError, with the reason, if it ends without an answer."""

    @property
    def is_final(self) -> bool:
        """Whether the last pair is to be kept if Step 9 succeeds; otherwise a better one may follow."""

    def report(self) -> Search: ...
