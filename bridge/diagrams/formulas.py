"""Formulas over the values of variables, which is how a guard is shown to a person."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import Literal, TypeAlias

from bridge.diagrams.space import Diagram, Space


@dataclass(frozen=True)
class Among:
    """The variable's value lies in one of the ranges, which are sorted and do not touch."""

    name: str
    ranges: tuple[range, ...]

    @classmethod
    def of(cls, name: str, values: Iterable[int]) -> "Among":
        ranges: list[range] = []
        for value in sorted(values):
            ranges.append(
                range(ranges.pop().start if ranges and ranges[-1].stop == value else value, value + 1)
            )
        return cls(name, tuple(ranges))

    def negated(self, size: int) -> "Among":
        bounds = [0, *(end for each in self.ranges for end in (each.start, each.stop)), size]
        return Among(self.name, tuple(filter(None, map(range, bounds[::2], bounds[1::2]))))


@dataclass(frozen=True)
class Junction:
    """All of the parts, or any of them. With no parts, `&` is true and `|` is false."""

    symbol: Literal["&", "|"]
    parts: tuple["Formula", ...]


Formula: TypeAlias = Among | Junction
TRUE, FALSE = Junction("&", ()), Junction("|", ())


def joined(symbol: Literal["&", "|"], parts: Iterable[Formula]) -> Formula:
    """The junction, without needless brackets and constants."""
    flat: list[Formula] = []
    for part in parts:
        if part == (FALSE if symbol == "&" else TRUE):
            return part
        flat += part.parts if isinstance(part, Junction) and part.symbol == symbol else [part]
    return flat[0] if len(flat) == 1 else Junction(symbol, tuple(flat))


def negated(space: Space, formula: Formula) -> Formula:
    if isinstance(formula, Among):
        return formula.negated(space.sizes[formula.name])
    return Junction("|" if formula.symbol == "&" else "&", tuple(negated(space, p) for p in formula.parts))


def factored(cubes: list[list[Among]]) -> Formula:
    """The union of the cubes, with the commonest literals taken out of brackets."""
    if not all(cubes):
        return TRUE
    parts = []
    while cubes:
        common, count = Counter(literal for cube in cubes for literal in cube).most_common(1)[0]
        if count == 1:
            parts += [joined("&", cube) for cube in cubes]
            break
        inner = factored([[each for each in cube if each != common] for cube in cubes if common in cube])
        parts.append(joined("&", [common, inner]))
        cubes = [cube for cube in cubes if common not in cube]
    return joined("|", parts)


def literal_count(formula: Formula) -> int:
    return 1 if isinstance(formula, Among) else sum(map(literal_count, formula.parts))


def case_count(formula: Formula) -> int:
    """How many conjunctions of literals it would give if all its brackets were multiplied out."""
    if isinstance(formula, Among):
        return 1
    counts = map(case_count, formula.parts)
    return prod(counts) if formula.symbol == "&" else sum(counts)


def names_in(formula: Formula) -> set[str]:
    return {formula.name} if isinstance(formula, Among) else set().union(*map(names_in, formula.parts))


def states_of(space: Space, formula: Formula, known: dict[int, Diagram] | None = None) -> Diagram:
    """The states in which the formula holds."""
    # A long formula repeats the same objects many times, and hashing them by value would undo the saving.
    known = {} if known is None else known
    if id(formula) not in known:
        if isinstance(formula, Among):
            known[id(formula)] = space.any_of(space.between(formula.name, each) for each in formula.ranges)
        else:
            parts = (states_of(space, part, known) for part in formula.parts)
            known[id(formula)] = space.all_of(parts) if formula.symbol == "&" else space.any_of(parts)
    return known[id(formula)]
