"""Two-level minimization after Espresso: one state at a time is expanded to a large cube.

A cube is a conjunction of literals, and a literal says that a variable has one of some values.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from oxidd.util import BooleanOperator

from bridge.diagrams.formulas import Among
from bridge.diagrams.space import Diagram, Space

_Cube: TypeAlias = Mapping[str, Diagram]


def cover_by_cubes(
    space: Space, cover: Diagram, avoid: Diagram, names: Sequence[str], most: int
) -> tuple[list[list[Among]], Diagram] | None:
    """Cubes that together hold all of `cover` and nothing of `avoid`, and the set that they make.

    The sets depend only on `names`, of which the first are dropped first. None if `most` cubes are too few.
    """
    cubes: dict[Diagram, _Cube] = {}
    left = cover
    while left.satisfiable():
        if len(cubes) == most:
            return None
        space.tick()
        states, cube = _expanded(space, space.pick(left, names), avoid, names)
        cubes[states] = cube
        left &= ~states
    for states in _redundant(space, sorted(cubes, key=lambda each: -len(cubes[each])), cover):
        del cubes[states]
    literals = [[Among(n, space.ranges(n, cube[n])) for n in reversed(list(cube))] for cube in cubes.values()]
    return literals, space.any_of(cubes)


def needed(names: Sequence[str], drop: Callable[[Sequence[str]], bool]) -> list[str]:
    """Try to drop each name in turn, and return the rest. Many are tried at once, as most can go."""
    if not names or drop(names):
        return []
    if len(names) == 1:
        return list(names)
    half = len(names) // 2
    return needed(names[:half], drop) + needed(names[half:], drop)


def _redundant(space: Space, cubes: Sequence[Diagram], cover: Diagram) -> list[Diagram]:
    """Cubes that can all be dropped together, while the others still hold `cover`. Earlier ones go first."""
    # For each cube, from the last to the first, the part of `cover` that no later cube holds.
    missed = [cover]
    for states in reversed(cubes[1:]):
        missed.append(missed[-1] & ~states)
    dropped, held = [], space.false
    for states in cubes:
        if (missed.pop() & states & ~held).satisfiable():
            held |= states & cover
        else:
            dropped.append(states)
    return dropped


def _expanded(
    space: Space, state: Mapping[str, int], avoid: Diagram, names: Sequence[str]
) -> tuple[Diagram, _Cube]:
    fixed = space.only(state)

    def free(some: Sequence[str]) -> bool:
        nonlocal fixed
        wider = space.exists(fixed, some)
        if (wider & avoid).satisfiable():
            return False
        fixed = wider
        return True

    cube, every_bit = {}, space.cube(names)
    for name in needed(names, free):
        own_bits = space.cube([name])
        rest = fixed.exists(own_bits)
        cube[name] = ~rest.apply_exists(BooleanOperator.AND, avoid, every_bit.exists(own_bits))
        fixed = rest & cube[name]
    return fixed, cube
