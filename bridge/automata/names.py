"""State names that are made only when somebody asks for them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import overload


class LazyNames(Sequence[str]):
    """A million product states need no million strings. `name_of` must give distinct names."""

    def __init__(self, count: int, name_of: Callable[[int], str] = str) -> None:
        self._numbers = range(count)
        self._name_of = name_of

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[str]:
        return map(self._name_of, self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self._name_of(number) for number in self._numbers[index]]
        return self._name_of(self._numbers[index])


def joined_name(parts: Iterable[str]) -> str:
    """`a.b` for the pair (a, b). Escapes keep (`a.b`, `c`) apart from (`a`, `b.c`)."""
    return ".".join(part.replace("\\", "\\\\").replace(".", "\\.") for part in parts)
