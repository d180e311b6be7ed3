"""Waters' compositional synthesis, for fully observed models whose product is too large to list."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from bridge.automata import (
    DEFAULT_BUDGET,
    Automaton,
    Budget,
    Event,
    Model,
    Role,
    all_marked,
    keep_transitions,
)
from bridge.tools.engines.settings import EngineSettings
from bridge.tools.engines.supremica import Supremica
from bridge.tools.engines.waters import Job, Waters
from bridge.tools.engines.workspace import workspace


@dataclass(frozen=True)
class CompositionalAnswer:
    """Waters' answer, unchecked. The closed loop is the product of plants, requirements and supervisors."""

    supervisors: tuple[Automaton, ...] | None
    """None if there is no supervisor. It is empty if the requirements need no help."""
    seconds: float
    """The time of the synthesis itself, without starting Java."""


def synthesize_compositionally(
    plants: Sequence[Automaton],
    requirements: Sequence[Automaton],
    controllable: Collection[str],
    settings: EngineSettings,
    budget: Budget = DEFAULT_BUDGET,
    *,
    nonblocking: bool = True,
) -> CompositionalAnswer:
    """Have Waters find the supremal controllable closed loop that avoids every forbidden state.

    With `nonblocking`, the closed loop must also be able to reach a marked state from everywhere.
    The automata must be deterministic. Raises EngineError if Waters is missing, fails or passes a limit.
    """
    waters = Waters(settings)
    if any(automaton.is_empty for automaton in (*plants, *requirements)):
        return CompositionalAnswer(None, 0)
    roles: list[tuple[Role, Sequence[Automaton]]] = [("plant", plants), ("requirement", requirements)]
    automata = tuple(
        replace(_with_dead_ends(automaton, nonblocking), name=f"{role}{number}", role=role)
        for role, group in roles
        for number, automaton in enumerate(group)
    )
    names = dict.fromkeys(event for automaton in automata for event in automaton.alphabet)
    model = Model(tuple(Event(name, name in controllable) for name in names), automata)
    with workspace(Supremica.label, "the whole model", settings, budget) as place:
        (supervisors,) = waters.synthesize([Job(model, "compositional")], place)
    # Waters' own marking only serves its synthesis. The model says which states are marked.
    return CompositionalAnswer(supervisors and tuple(map(all_marked, supervisors)), place.seconds)


def _with_dead_ends(automaton: Automaton, nonblocking: bool) -> Automaton:
    """Waters' synthesizers ignore forbidden states, but they avoid unmarked states that cannot be left."""
    automaton.require_deterministic()
    forbidden = automaton.forbidden
    return replace(
        keep_transitions(automaton, ~forbidden[automaton.sources]),
        marked=(automaton.marked if nonblocking else True) & ~forbidden,
        forbidden=forbidden & False,
    )
